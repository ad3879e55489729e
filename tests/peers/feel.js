// Works DMN decisions out with feelin. Reads {files, main, cases} as JSON, and prints each case's decisions.
// An element is {tag, attributes, text, children}. A decision that feelin can't work out is left out.

const { evaluate, unaryTest } = require('feelin');

const BOXES = ['literalExpression', 'decisionTable', 'context', 'invocation', 'list', 'relation', 'functionDefinition'];
const all = (node, tag) => node.children.filter(it => it.tag === tag);
const one = (node, tag) => all(node, tag)[0];
const text = node => (node && one(node, 'text')?.text.trim()) || '';
const box = node => node.children.find(it => BOXES.includes(it.tag));
const nameOf = node => one(node, 'variable')?.attributes.name ?? node.attributes.name;
const linked = (file, link) => file.children.find(it => it.attributes.id === link.attributes.href.split('#').pop());
const feel = (expression, scope) => (['', '-'].includes(expression) ? null : evaluate(expression.replaceAll(' == ', ' = '), scope).value);
const meets = (tests, input, scope) => ['', '-'].includes(tests) || unaryTest(tests, { ...scope, '?': input }).value === true;

function callable(names, body) {
  const call = (...values) => body(Object.fromEntries(names.map((name, index) => [name, values[index] ?? null])));
  return Object.assign(call, { $args: names });
}

function table(node, scope) {
  const inputs = all(node, 'input').map(it => feel(text(one(it, 'inputExpression')), scope));
  const outputs = all(node, 'output');
  const applies = rule => all(rule, 'inputEntry').every((it, index) => meets(text(it), inputs[index], scope));
  let hits = all(node, 'rule').filter(applies).map(rule => all(rule, 'outputEntry').map(it => feel(text(it), scope)));
  const { hitPolicy = 'UNIQUE', aggregation } = node.attributes;
  if (['PRIORITY', 'OUTPUT ORDER'].includes(hitPolicy)) {
    const orders = outputs.map(it => feel(`[${text(one(it, 'outputValues'))}]`, scope));
    const apart = (a, b) => orders.map((order, index) => order.indexOf(a[index]) - order.indexOf(b[index]));
    hits.sort((a, b) => apart(a, b).find(Boolean) ?? 0);
  }
  if (hits.length === 0 && outputs.some(it => text(one(it, 'defaultOutputEntry')))) {
    hits = [outputs.map(it => feel(text(one(it, 'defaultOutputEntry')), scope))];
  }
  const record = row => Object.fromEntries(outputs.map((it, index) => [it.attributes.name, row[index]]));
  const results = hits.map(row => (outputs.length === 1 ? row[0] : record(row)));
  if (aggregation) return feel(`${aggregation.toLowerCase()}(results)`, { results });
  if (['COLLECT', 'RULE ORDER', 'OUTPUT ORDER'].includes(hitPolicy)) return results;
  const rivals = { UNIQUE: results.length, ANY: new Set(results.map(it => JSON.stringify(it))).size }[hitPolicy];
  return rivals > 1 ? null : (results[0] ?? null);
}

function context(node, scope) {
  const record = {};
  for (const entry of all(node, 'contextEntry')) {
    const result = value(box(entry), { ...scope, ...record });
    if (!one(entry, 'variable')) return result;
    record[nameOf(entry)] = result;
  }
  return record;
}

function value(node, scope) {
  const inside = it => value(it, scope);
  switch (node?.tag) {
    case undefined:
      return null;
    case 'literalExpression':
      return feel(text(node), scope);
    case 'decisionTable':
      return table(node, scope);
    case 'context':
      return context(node, scope);
    case 'list':
      return node.children.map(inside);
    case 'relation': {
      const keys = all(node, 'column').map(nameOf);
      return all(node, 'row').map(row => Object.fromEntries(row.children.map((it, index) => [keys[index], inside(it)])));
    }
    case 'invocation': {
      const given = new Map(all(node, 'binding').map(it => [nameOf(one(it, 'parameter')), inside(box(it))]));
      const called = inside(one(node, 'literalExpression'));
      return called(...called.$args.map(name => given.get(name)));
    }
    default:
      return callable(all(node, 'formalParameter').map(nameOf), given => value(box(node), { ...scope, ...given }));
  }
}

function functions(file, files) {
  const scope = {};
  for (const it of all(file, 'import').filter(it => files[it.attributes.namespace])) {
    scope[it.attributes.name] = functions(files[it.attributes.namespace], files);
  }
  for (const it of all(file, 'businessKnowledgeModel')) {
    scope[nameOf(it)] = value(one(it, 'encapsulatedLogic'), scope);
  }
  for (const it of all(file, 'decisionService')) {
    const names = tags => tags.flatMap(tag => all(it, tag)).map(link => nameOf(linked(file, link)));
    scope[nameOf(it)] = callable(names(['inputData', 'inputDecision']), given => {
      const outputs = all(it, 'outputDecision').map(link => linked(file, link));
      const results = outputs.map(output => [nameOf(output), decide(output, file, { ...scope, ...given })]);
      return results.length === 1 ? results[0][1] : Object.fromEntries(results);
    });
  }
  return scope;
}

// Camunda also reads a required decision by its id, and by the names of its outputs.
function decide(decision, file, given) {
  const scope = { ...given };
  for (const link of all(decision, 'informationRequirement').flatMap(it => all(it, 'requiredDecision'))) {
    const required = linked(file, link);
    const result = decide(required, file, given);
    const outputs = all(one(required, 'decisionTable') ?? required, 'output').map(it => it.attributes.name);
    outputs.filter(Boolean).forEach(name => (scope[name] ??= outputs.length === 1 ? result : result?.[name]));
    scope[required.attributes.id] = scope[nameOf(required)] = result;
  }
  return box(decision) ? value(box(decision), scope) : (given[nameOf(decision)] ?? null);
}

const { files, main, cases } = JSON.parse(require('fs').readFileSync(0, 'utf8'));
const answers = cases.map(inputs => {
  const given = { ...functions(main, files), ...feel(inputs, {}) };
  return Object.fromEntries(all(main, 'decision').flatMap(decision => {
    try {
      return [[nameOf(decision), decide(decision, main, given)]];
    } catch {
      return [];
    }
  }));
});
console.log(JSON.stringify(answers));
