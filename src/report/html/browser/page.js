/** The script of the pages. They are complete without it: it only chooses what to show. */
import { watchGraph } from './graph.js';
import { Stepper } from './stepper.js';

const panels = [...document.querySelectorAll('.panel')];
const steppers = new Map();
let current;

const panelAt = (address) => document.getElementById(address.slice(1))?.closest('.panel');

function open(panel) {
  for (const other of panels) other.hidden = other !== panel;
  for (const link of document.querySelectorAll('a[href^="#"]')) {
    link.setAttribute('aria-current', panelAt(link.getAttribute('href')) === panel);
  }
  if (!steppers.has(panel)) steppers.set(panel, new Stepper(panel.querySelector('.run')));
  current = steppers.get(panel);
  current.fit();
}

function openFromAddress() {
  const named = panelAt(location.hash);
  if (panels.length > 0) open(named ?? panels[0]);
  return named;
}

document.documentElement.classList.add('scripted');
const named = openFromAddress();
// The page of valence opens with its findings, which come before any run.
if (named || document.querySelector('.verdicts')) current?.reveal();
// The browser goes to the address by itself once the page has loaded.
if (named) addEventListener('load', () => requestAnimationFrame(() => current.reveal()));
addEventListener('hashchange', () => openFromAddress() && current.reveal());
addEventListener('resize', () => current?.fit());

addEventListener('click', (event) => {
  const address = event.target.closest('a[href^="#"]')?.getAttribute('href');
  if (!address || !panelAt(address) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  // The browser would jump to the panel even if it is in view already.
  event.preventDefault();
  history.pushState(null, '', address);
  const panel = openFromAddress();
  if (panel.getBoundingClientRect().top > innerHeight / 2) panel.scrollIntoView();
  current.reveal();
});

addEventListener('keydown', (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (current?.press(event.key)) event.preventDefault();
});

const graph = document.querySelector('.graph');
if (graph) watchGraph(graph);
