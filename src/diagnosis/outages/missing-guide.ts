// A validator that lacks the suite's guide checks resources against the base specification alone, and finds little.
import {
  isNamedAsValidation,
  profilesNamedIn,
  uncheckedProfilesIn,
  type UncheckedProfile,
} from '../evidence/services.js';
import type { SuiteTree } from '../../inferno/tree.js';
import type { Result } from '../../inferno/types.js';

/** Whether a test asked the validator, and got to a verdict. */
export const hasValidated = ({ test_id: id = '', result }: Result, tree: SuiteTree): boolean =>
  ['pass', 'fail'].includes(result) && isNamedAsValidation(`${id} ${tree.byId(id)?.title ?? ''}`);

const guideOf = (profile: string): string => profile.slice(0, profile.lastIndexOf('/'));

/**
 * The results that were not checked against their guide, each with the validator's message. A resource may also claim a
 * vendor's profile, or one from another version of the guide, and the validator need not have those.
 */
export function withoutGuide(results: readonly Result[], tree: SuiteTree): Map<Result, string> {
  const profilesOf = ({ test_id: id = '', result_message: message }: Result): string[] =>
    profilesNamedIn(`${tree.byId(id)?.description ?? ''} ${message ?? ''}`);
  const isOfThisVersion = ({ version }: UncheckedProfile): boolean => !version || tree.root.title.includes(version);
  const having = (isWanted: (profile: UncheckedProfile, result: Result) => boolean): Map<Result, string> =>
    new Map(
      results.flatMap((result) => {
        const unchecked = uncheckedProfilesIn(result).find((profile) => isWanted(profile, result));
        return unchecked ? [[result, unchecked.message]] : [];
      }),
    );

  const validations = results.filter((result) => hasValidated(result, tree));
  const guides = new Set(validations.flatMap(profilesOf).map(guideOf));
  const ofGuide = having(
    (profile) => isOfThisVersion(profile) && (guides.size === 0 || guides.has(guideOf(profile.url))),
  );
  if (validations.length > 1 && validations.every((result) => ofGuide.has(result))) return ofGuide;
  return having(
    (profile, result) => !profile.isClaimed || (isOfThisVersion(profile) && profilesOf(result).includes(profile.url)),
  );
}
