// Plants defects, and checks that each becomes one cause. A defect's victims are the tests that lose their pass.
import { someDefect } from './defects.js';
import { diceOf } from './dice.js';
import { UNSEEN } from './trial.js';

const LEAST_SHARE = 0.9;

/** Gives the victims by their short ids, as causes list them. */
async function plant(defect, lane) {
  const base = await lane.baseOf(defect.scene);
  const { script, summary } = await lane.run(defect, base.expected);
  const passesIn = ({ results }) =>
    results.filter(({ result, isGroup }) => result === 'pass' && !isGroup).map(({ shortId }) => shortId);
  const stillPassing = passesIn(script.sessions[0]);
  const victims = passesIn(base.script.sessions[0]).filter((id) => !stillPassing.includes(id));
  return { victims, causes: script.sessions[0].toFix ?? [], summary };
}

/** The cause that holds the most of the victims, and what is wrong with it. */
function judge({ names, rule, lacksData }, victims, causes) {
  const heldBy = ({ tests }) => victims.filter((id) => tests.includes(id)).length;
  const [cause] = causes.toSorted((a, b) => heldBy(b) - heldBy(a));
  if (!cause) return { miss: 'there are no causes' };
  const advice = causes.find((own) => heldBy(own) > 0 && own.title.startsWith('Add '));
  if (advice && !lacksData) return { cause, miss: `"${advice.title}" asks for data that the server has` };
  if (rule && cause.proof?.rule !== rule) return { cause, miss: `"${cause.title}" is not proven as ${rule}` };
  if (heldBy(cause) < LEAST_SHARE * victims.length)
    return { cause, miss: `"${cause.title}" holds ${heldBy(cause)} of ${victims.length} victims` };
  return {
    cause,
    miss: names.some((name) => cause.title.includes(name)) ? undefined : `"${cause.title}" does not name it`,
  };
}

export async function plantedTrial(seed, number, lane) {
  const defect = await someDefect(diceOf(`${seed} ${number}`), lane.baseOf);
  const { victims, causes, summary } = await plant(defect, lane);
  const miss = victims.length === 0 ? UNSEEN : judge(defect, victims, causes).miss;
  return {
    number,
    category: 'planted defects',
    title: `${defect.scene.name}: ${defect.title}`,
    miss,
    summary,
    defect,
    victims,
  };
}

const isUnrelated = (a, b) =>
  a.defect.scene === b.defect.scene &&
  !a.victims.some((id) => b.victims.includes(id)) &&
  !a.defect.about.some((subject) => subject && b.defect.about.includes(subject));

/** Pairs of the defects that were found alone, and have nothing to do with each other. */
export function unrelatedPairs(trials, most) {
  const [free, pairs] = [trials.filter(({ miss }) => !miss).sort((a, b) => a.number - b.number), []];
  while (free.length > 0 && pairs.length < most) {
    const first = free.shift();
    const at = free.findIndex((other) => isUnrelated(first, other));
    if (at >= 0) pairs.push([first, ...free.splice(at, 1)]);
  }
  return pairs;
}

export async function pairTrial(pair, lane) {
  const defects = pair.map(({ defect }) => defect);
  const { causes, summary } = await plant(
    {
      scene: defects[0].scene,
      layers: defects.flatMap(({ layers = [] }) => layers),
      issues: (usual, resource) => defects.reduce((found, { issues }) => issues?.(found, resource) ?? found, usual),
    },
    lane,
  );
  const [first, second] = pair.map(({ defect, victims }) => judge(defect, victims, causes));
  const miss = first.miss ?? second.miss ?? (first.cause === second.cause ? 'they are one cause' : undefined);
  return {
    number: pair.map(({ number }) => number).join(),
    category: 'pairs of defects',
    title: `${pair[0].title}, and ${defects[1].title}`,
    miss,
    summary,
  };
}
