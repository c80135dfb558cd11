import type { Flow, Step } from "../model/flow.js";
import { addTo, memoize } from "./memoize.js";

const stepsByName = memoize((flow: Flow) => {
  const byName = new Map<string, Step>();
  for (const step of flow.steps) byName.set(step.name.toLowerCase(), step);
  for (const step of flow.steps) byName.set(step.name, step);
  return byName;
});

const consumersByStep = memoize((flow: Flow) => {
  const consumers = new Map<Step, Step[]>();
  for (const step of flow.steps) for (const input of inputsOf(flow, step)) addTo(consumers, input, step);
  return consumers;
});

/** Takes a name in any letter case, with or without the `@output` of a split. */
export function stepNamed(flow: Flow, name: string): Step | null {
  const byName = stepsByName(flow);
  return byName.get(name) ?? byName.get(name.split("@", 1)[0]?.toLowerCase() ?? "") ?? null;
}

/** Left, then right. A name that the script never defines is left out. */
export function inputsOf(flow: Flow, step: Step): Step[] {
  const inputs: Step[] = [];
  for (const name of step.inputs) {
    const input = stepNamed(flow, name);
    if (input) inputs.push(input);
  }
  return inputs;
}

export function consumersOf(flow: Flow, step: Step): readonly Step[] {
  return consumersByStep(flow).get(step) ?? [];
}

/** Every step that feeds this one, nearest first. It walks the graph: for a fact about each step, use `foldDownstream`. */
export function upstreamOf(flow: Flow, step: Step): Step[] {
  return reachableFrom(step, (next) => inputsOf(flow, next));
}

/** Every step that this one feeds, nearest first. */
export function downstreamOf(flow: Flow, step: Step): Step[] {
  return reachableFrom(step, (next) => consumersOf(flow, next));
}

export function reachableFrom<Node>(start: Node, neighboursOf: (node: Node) => Iterable<Node>): Node[] {
  const seen = new Set([start]);
  for (const node of seen) for (const neighbour of neighboursOf(node)) seen.add(neighbour);
  return [...seen].slice(1);
}

/** Each node after those that it follows. Nodes in or after a cycle are left out. */
export function inDependencyOrder<Node>(nodes: readonly Node[], follows: (node: Node) => readonly Node[]): Node[] {
  const waitingFor = new Map<Node, number>();
  const followers = new Map<Node, Node[]>();
  const ordered: Node[] = [];
  for (const node of nodes) {
    const earlier = follows(node);
    if (earlier.length === 0) ordered.push(node);
    else waitingFor.set(node, earlier.length);
    for (const other of earlier) addTo(followers, other, node);
  }
  for (const node of ordered) {
    for (const follower of followers.get(node) ?? []) {
      const left = (waitingFor.get(follower) ?? 0) - 1;
      waitingFor.set(follower, left);
      if (left === 0) ordered.push(follower);
    }
  }
  return ordered;
}

const inDataOrder = memoize((flow: Flow) => inDependencyOrder(flow.steps, (step) => inputsOf(flow, step)));

/** A fact about every step, from the same fact about its inputs, in one pass for each flow. */
export function foldDownstream<Fact>(
  factOf: (step: Step, ofInputs: Fact[], flow: Flow) => Fact,
): (flow: Flow, step: Step) => Fact | undefined {
  return fold(inDataOrder, inputsOf, factOf);
}

/** A fact about every step, from the same fact about the steps that it feeds. */
export function foldUpstream<Fact>(
  factOf: (step: Step, ofConsumers: Fact[], flow: Flow) => Fact,
): (flow: Flow, step: Step) => Fact | undefined {
  return fold((flow) => inDataOrder(flow).toReversed(), consumersOf, factOf);
}

function fold<Fact>(
  orderOf: (flow: Flow) => readonly Step[],
  neighboursOf: (flow: Flow, step: Step) => readonly Step[],
  factOf: (step: Step, ofNeighbours: Fact[], flow: Flow) => Fact,
): (flow: Flow, step: Step) => Fact | undefined {
  const factsOf = memoize((flow: Flow) => {
    const facts = new Map<Step, Fact>();
    for (const step of orderOf(flow)) {
      const ofNeighbours: Fact[] = [];
      for (const other of neighboursOf(flow, step)) if (facts.has(other)) ofNeighbours.push(facts.get(other) as Fact);
      facts.set(step, factOf(step, ofNeighbours, flow));
    }
    return facts;
  });
  return (flow, step) => factsOf(flow).get(step);
}
