/** The pixels that the listing takes with its heading, and the fewest that are worth giving to the lanes. */
const [SOURCE_HEIGHT, LEAST_LANES] = [220, 260];

/** Scrolls `box` alone, where `scrollIntoView` would move the page too. */
function scrollWithin(box, element, headroom = 0) {
  if (!box || !element) return;
  const [outer, inner] = [box, element].map((one) => one.getBoundingClientRect());
  const [top, left] = [outer.top + box.clientTop, outer.left + box.clientLeft];
  const shift = (start, end, from, to) => Math.min(start - from, Math.max(0, end - to));
  box.scrollTop += shift(inner.top, inner.bottom, top + headroom, top + box.clientHeight);
  box.scrollLeft += shift(inner.left, inner.right, left, left + box.clientWidth);
}

/** Moves through one run. Position 0 is the start, and position k is after step k. */
export class Stepper {
  constructor(run) {
    this.run = run;
    this.lanes = run.querySelector('.lanes');
    this.rows = [...run.querySelectorAll('tr[data-position]')];
    this.values = [...run.querySelectorAll('[data-until]')];
    this.last = this.rows.length - 1;
    this.cycleStart = this.rows.findIndex((row) => row.closest('.cycle'));
    this.slider = run.querySelector('input');
    this.slider.addEventListener('input', () => this.goTo(this.slider.valueAsNumber));
    run.addEventListener('click', ({ target }) => {
      const { key, position } = target.closest('[data-key], [data-position]')?.dataset ?? {};
      if (key) this.press(key);
      else if (position) this.goTo(Number(position));
    });
    this.show(this.last);
  }

  /** Acts on a key, and tells whether it means anything here. */
  press(key) {
    const { position, last, cycleStart } = this;
    const next = position < last ? position + 1 : cycleStart < 0 ? last : cycleStart;
    const previous = Math.max(0, position - 1);
    const target = { ArrowRight: next, j: next, ArrowLeft: previous, k: previous, Home: 0, End: last }[key];
    if (target !== undefined) this.goTo(target);
    return target !== undefined;
  }

  goTo(position) {
    this.show(position);
    this.reveal();
  }

  /** Leaves room for the listing on the first screen if it can, and else on any screen that has the lanes. */
  fit() {
    const below = innerHeight - SOURCE_HEIGHT - (this.lanes.getBoundingClientRect().top + scrollY);
    const height = below >= LEAST_LANES ? below : Math.max(innerHeight - SOURCE_HEIGHT - 12, LEAST_LANES / 2);
    this.lanes.style.setProperty('--height', `${height}px`);
    this.scrollBoxes();
  }

  /** Brings the current step and its line into the window. */
  reveal() {
    const row = this.rows[this.position];
    this.scrollBoxes();
    for (const element of [this.run.querySelector('.source'), row.querySelector('.card') ?? row]) {
      element.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    }
  }

  scrollBoxes() {
    const { run, lanes, position, last } = this;
    const row = this.rows[position];
    const headroom = lanes.querySelector('thead').offsetHeight;
    // What follows the last step, such as a blocked call, belongs to it.
    if (position === last) lanes.scrollTop = lanes.scrollHeight;
    scrollWithin(lanes, row.querySelector('.card') ?? row, headroom);
    scrollWithin(run.querySelector('.history'), run.querySelector('.history .now'));
    const names = run.querySelector('.sequence .names')?.getBoundingClientRect().height;
    scrollWithin(run.querySelector('.sequence > div'), run.querySelector('.sequence .now'), names);
  }

  show(position) {
    const { run, rows, last, cycleStart } = this;
    this.position = position;
    this.slider.value = position;
    for (const [k, row] of rows.entries()) {
      row.setAttribute('aria-current', k === position && 'step');
      row.classList.toggle('future', k > position);
    }
    for (const tick of run.querySelectorAll('.history small, .sequence .row')) {
      tick.classList.toggle('now', Number(tick.dataset.position) === position);
    }
    for (const arrow of run.querySelectorAll('[data-received]')) {
      arrow.classList.toggle('future', Number(arrow.dataset.received) > position);
    }
    run.querySelector('.after').classList.toggle('future', position < last);
    for (const value of this.values) {
      const [from, until] = [Number(value.dataset.from), Number(value.dataset.until)];
      value.hidden = position < from || position >= until;
      value.classList.toggle('changed', position === from && position > 0);
    }
    const repeats = cycleStart >= 0 && position >= cycleStart ? ' ↻' : '';
    run.querySelector('output').textContent = position === 0 ? 'Start' : `Step ${position} of ${last}${repeats}`;
    const cited = position === 0 ? run.querySelector('tr[data-file]') : rows[position];
    this.quote(cited?.dataset ?? {}, position > 0);
  }

  quote({ file, line }, marked) {
    const box = this.run.querySelector('.source');
    box.hidden = file === undefined;
    box.querySelector('h3').textContent = marked ? `${file}:${line}` : file;
    const listing = box.querySelector('.listing');
    if (file !== this.file) {
      const template = [...document.querySelectorAll('template')].find(({ dataset }) => dataset.file === file);
      listing.replaceChildren(template?.content.cloneNode(true) ?? '');
      listing.hidden = !template;
      this.file = file;
    }
    for (const row of listing.querySelectorAll('[data-line]')) {
      row.classList.toggle('marked', marked && row.dataset.line === line);
      if (row.dataset.line === line) listing.scrollTop = row.offsetTop - (listing.clientHeight - row.offsetHeight) / 2;
    }
  }
}
