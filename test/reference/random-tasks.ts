/** The code of a random system. Its variables are `a` and `b`, and a note for the reference precedes each step. */

export function randomCode(random, has, objects) {
  const { pick, chance, some, below } = random;
  let places = 0;
  let names = 0;
  let sends = 2;
  const place = (...values) => `/*: yield* note.place(${[places++, ...values].join(', ')}); */ `;
  const variable = () => pick(['a', 'a', 'b']);
  const atoms = ['1', ...(has('inputs') ? ['input', 'input'] : []), ...(has('anonymous') ? [] : ['id', 'id'])];
  const value = () => pick([variable(), pick(atoms), pick(atoms), String(below(3))]);
  const test = () => `${variable()} ${pick(['===', '!=='])} ${pick([0, 1, value()])}`;
  const store = (action, into = variable()) =>
    chance(80) ? `${into} = small(yield* ${action});` : `yield* ${action};`;

  /** `[text, ...args]`. Only so many calls may add to a queue, and none in a loop. */
  function call({ loops, atomic, child }, from = objects.filter(({ rounds }) => !rounds || !(atomic || child))) {
    const { name, calls, sends: sending, indexed } = pick(from);
    const args = [];
    const text = pick(sending && !loops && chance(60) && sends-- > 0 ? sending : calls);
    return [`${name}${indexed ? '[_ % 2]' : ''}.${text}`.replaceAll('_', () => args[args.push(value()) - 1]), ...args];
  }
  const simple = objects.filter(({ network, composite }) => !network && !composite);
  const choice = () => {
    const options = `[${pick(['0, 1', '1, 0', '0, 1, 2'])}]`;
    const isFair = has('chooseFairly') && chance(70);
    return isFair
      ? `chooseFairly('${pick(['x', 'y'])}', ${options}${pick(['', ', [0]', ', [1]'])})`
      : `choose(${options})`;
  };
  const labelled = (within) =>
    has('labels') && chance(within.atomic ? 20 : 50)
      ? `yield* label('${within.label ?? pick(['here', 'there'])}'); `
      : '';

  function plainCall(within, into?) {
    const [text, ...args] = call(within);
    return place(...args) + store(has('idle') && chance(40) ? `idle(${text})` : text, into);
  }

  function timedCall(within, timing) {
    if (simple.length === 0 || (timing === 'withNextStep' && has('choices') && chance(50))) {
      return timing === 'withNextStep' ? place() + store(`withNextStep(${choice()})`) : '';
    }
    const [text, ...args] = call(within, simple);
    const sometimes = has('choices') && chance(30);
    return (
      place(...args) +
      store(sometimes ? `((yield* choose([1, 0])) ? ${timing}(${text}) : ${text})` : `${timing}(${text})`)
    );
  }

  const task = (within) =>
    `function* () {\n${block({ ...within, depth: within.depth + 1, child: true })}\nreturn ${value()};\n}`;

  /** Statements that take a step. */
  function step(within, into?) {
    const options = [
      () => plainCall(within, into),
      () => plainCall(within, into),
      has('atomically') &&
        !within.atomic &&
        (() => {
          const inner = { ...within, atomic: true, depth: within.depth + 1 };
          const first = has('choices') && chance(40) ? store(choice()) : chance(40) && statement(inner);
          const parts = [first, plainCall(inner, into), statement(inner)];
          return `${place()}yield* atomically(function* () {\n${parts.filter(Boolean).join('\n')}\n});`;
        }),
      has('withNextStep') &&
        !within.atomic &&
        (() =>
          `${timedCall(within, 'withNextStep')}\n${chance(30) ? `if (${test()}) { ${plainCall(within, into)} } else ` : ''}{ ${plainCall(within, into)} }`),
      has('withLastStep') && (() => `${plainCall(within, into)}\n${timedCall(within, 'withLastStep')}`),
    ];
    return labelled(within) + pick(options.filter(Boolean))();
  }

  function loop(within) {
    const inner = { ...within, loops: true, depth: within.depth + 1 };
    const rest = has('chooseFairly') && chance(50) ? store(choice(), 'a') : chance(50) ? statement(inner) : '';
    const completes = has('completed') && chance(60) ? `if (${test()}) yield* completed();` : '';
    return `do {\n${step(inner, 'a')}\n${rest}${completes}\n} while (${pick(['a === 0', 'a === 0', 'a !== 0', 'a !== 1', test()])});`;
  }

  function fork(within) {
    const [left, right] = [0, 1].map(() => `t${names++}: ${task(within)}`);
    const tasks = `{ ${left},\n${right} }`;
    return place() + (chance(50) ? `a = yield* race(${tasks});` : `b = Object.values(yield* parallel(${tasks}))[1];`);
  }

  function statement(within) {
    const { atomic, depth, child } = within;
    const deeper = { ...within, depth: depth + 1 };
    const options = [
      () => step(within),
      () => step(within),
      () => `${variable()} = ${value()};`,
      depth < 2 &&
        (() => `if (${test()}) {\n${statement(deeper)}\n} else {\n${chance(50) ? statement(deeper) : ''}\n}`),
      ...Array(2).fill(has('loops') && depth < 2 && !atomic && (() => loop(within))),
      has('choices') && (() => store(choice())),
      has('until') && (atomic || has('spawn') || child) && (() => `${place()}yield* until(() => ${test()});`),
      has('ghost') && (() => store(`seen.swap(${value()})`)),
      has('expose') && (() => `yield* expose({ ${pick(['v', 'v', 'w'])}: ${value()} });`),
      has('completed') && (() => 'yield* completed();'),
      has('cut') && !atomic && (() => `if (${test()}) { ${place()}yield* cut('far'); }`),
      ...Array(2).fill(has('assert') && (() => `assert(${test()} || ${test()});`)),
      has('crash()') && (() => `if (${test()}) yield* crash();`),
      has('spawn') &&
        !child &&
        !atomic &&
        (() =>
          `if (helper && ${test()}) { yield* abandon(helper); helper = ${pick(['null', "yield* spawn('helper', help)"])}; }`),
      !atomic && depth > 0 && !has('decide') && (() => `return ${value()};`),
    ];
    return pick(options.filter(Boolean))();
  }

  const block = (within) => [step(within), ...some(0, 1, () => statement(within))].join('\n');

  const top = { depth: 0, label: (has('spawn') || has('fork')) && chance(70) ? 'here' : undefined };
  const networks = objects.filter(({ network }) => network);
  const handler = () => {
    const reaction = chance(50) ? statement({ ...top, depth: 1, atomic: true, loops: true }) : '';
    return `yield* onMessage(${networks[0].name}, function* (m) { b = small(m); ${reaction} }, 'handler');`;
  };
  const firstSend = () => {
    const sent = value();
    sends--;
    return `${place(sent)}yield* ${pick(networks).name}.broadcast(${sent});`;
  };
  const ask = (copies) =>
    copies &&
    place() +
      store(`quorum(${copies.name}, ${pick([1, 1, 2])}, (one) => one.${pick(copies.calls).replaceAll('_', '1')})`);
  const parts = [
    'let a = 0, b = 0, helper = null;',
    '/*: yield* note.variables(() => [a, b, helper?.done]); */',
    has('choices') && chance(30) && store(choice()),
    has('early') && (has('ghost') && chance(50) ? store(`seen.swap(${value()})`) : timedCall(top, 'withLastStep')),
    has('spawn') && `const help = ${task({ ...top, loops: true, depth: 0 })};\nhelper = yield* spawn('helper', help);`,
    networks.length > 0 && chance(30) && handler(),
    networks.length > 0 && chance(70) ? firstSend() : step(top),
    has('fork') &&
      (has('loops') && chance(40) ? `do {\n${fork({ ...top, loops: true })}\n} while (a === 0);` : fork(top)),
    has('quorum') && ask(objects.find(({ indexed }) => indexed)),
    has('loops') && chance(60) && loop(top),
    ...some(0, has('fork') || has('spawn') ? 1 : 2, () => statement(top)),
    has('lockStep') && chance(70) && `yield* ${objects.at(-1).name}.close();`,
    has('decide') && `yield* decide(${value()});\n${block({ ...top, child: true })}`,
    has('labels') && !has('spawn') && chance(20) && "yield* label('there');",
    !has('decide') && `return ${value()};`,
  ];
  return parts.filter(Boolean).join('\n');
}
