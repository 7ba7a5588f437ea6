import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CarveOptions } from '../transform/index.js';
import { wholeNumber } from './flags.js';

export type NameAndValue = readonly [name: string, value: string];

export interface CarveFlags extends Pick<CarveOptions, 'only' | 'drop' | 'hops'> {
  readonly rename?: NameAndValue[];
  readonly where?: NameAndValue[];
  readonly around?: NameAndValue[];
}

export function addCarveFlags(command: Command): Command {
  const options = [
    new Option('--only <type>', 'keep this vertex or edge type').argParser(moreNames),
    new Option('--drop <name>', 'leave out a TYPE or a TYPE.PROPERTY').argParser(moreNames),
    new Option('--rename <old=new>', 'rename a TYPE or a TYPE.PROPERTY').argParser(pairs('OLD=NEW')),
    new Option('--where <type=condition>', "keep the rows that pass, as in 'person=age >= 18'").argParser(
      pairs('TYPE=CONDITION'),
    ),
    new Option('--around <type=key>', 'keep the vertices near this one').argParser(pairs('TYPE=KEY')),
    new Option('--hops <n>', 'how many edges away they may be (default: 1)').argParser(wholeNumber),
  ];
  for (const option of options)
    command.addOption(option.helpGroup("Carving (repeatable, and by the source's names):"));
  return command;
}

export function carveOptionsOf({ only, drop, rename, where, around, hops }: CarveFlags): CarveOptions {
  return {
    only,
    drop,
    rename: rename && Object.fromEntries(rename),
    where: where && conditionsByType(where),
    around: around && byName(around, (keys) => keys),
    hops,
  };
}

/** Several conditions on one type must all hold. */
export function conditionsByType(where: readonly NameAndValue[]): Record<string, string> {
  return byName(where, (texts) => (texts.length === 1 ? texts[0] : `(${texts.join(') and (')})`));
}

function byName<Value>(
  given: readonly NameAndValue[],
  join: (values: string[]) => Value,
): Record<string, Value> {
  const valuesOf = (wanted: string) => given.filter(([name]) => name === wanted).map(([, value]) => value);
  const distinct = new Set(given.map(([name]) => name));
  return Object.fromEntries([...distinct].map((name) => [name, join(valuesOf(name))]));
}

export function moreNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pairs(form: string): (text: string, earlier?: NameAndValue[]) => NameAndValue[] {
  return (text, earlier = []) => {
    const at = text.indexOf('=');
    if (at < 1) throw new InvalidArgumentError(`It must be ${form}.`);
    return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
  };
}
