import { warning, type Problem } from '../support/problem.js';

/** Of `inferno_core`, and where we started it, of the kits and the validator. */
export interface Versions {
  readonly version: string;
  readonly kits?: readonly { name: string; version?: string }[];
  /** `serve` started it, and not this run. */
  readonly isServed?: boolean;
  readonly validator?: string;
  /** When the user chose one: its URL, or `none`. */
  readonly terminologyServer?: string;
}

export const describeVersions = ({ version, kits = [], validator, terminologyServer }: Versions): string =>
  [
    ...kits.map((kit) => `${kit.name} ${kit.version ?? ''}`),
    `Inferno ${version}`,
    validator && `validator ${validator}`,
    terminologyServer &&
      (terminologyServer === 'none'
        ? 'no terminology server, so most codes were not checked'
        : `terminology from ${terminologyServer}`),
  ]
    .filter(Boolean)
    .join(', ');

/** The kits' gems, and then Inferno's own. */
export const gemsOf = (versions: Versions): NonNullable<Versions['kits']> => [
  ...(versions.kits ?? []),
  { name: 'inferno_core', version: versions.version },
];

/** This run started it, gave it its settings, and ends it. */
export const isOwnStart = (versions: Versions | undefined): boolean =>
  versions?.kits !== undefined && !versions.isServed;

/** The newest version of each kit that this release is tested with. */
export const TESTED_KITS: Partial<Record<string, string>> = {
  us_core_test_kit: '1.2.0',
  smart_app_launch_test_kit: '1.0.3',
  onc_certification_g10_test_kit: '8.1.0',
  bulk_data_test_kit: '0.14.0',
  davinci_crd_test_kit: '0.14.2',
  davinci_dtr_test_kit: '0.18.0',
  davinci_pas_test_kit: '0.15.2',
  davinci_plan_net_test_kit: '0.13.4',
  carin_for_blue_button_test_kit: '0.16.3',
  ipa_test_kit: '0.7.2',
  smart_health_cards_test_kit: '0.11.0',
  subscriptions_test_kit: '0.13.0',
};

/** Of the kit that the user named, as `NAME@VERSION`. */
export function newerKit(versions: Versions | undefined): string | undefined {
  const { name = '', version = '' } = versions?.kits?.[0] ?? {};
  const known = TESTED_KITS[name];
  return known && known.localeCompare(version, 'en', { numeric: true }) > 0 ? `${name}@${known}` : undefined;
}

const OLDEST_SUPPORTED = '1.4.1';

export function unsupportedVersion({ version }: Versions): Problem[] {
  if (!/^\d/.test(version) || version.localeCompare(OLDEST_SUPPORTED, 'en', { numeric: true }) >= 0) return [];
  const hint = 'Results and waits may not behave as they should. In a kit, run bundle update inferno_core.';
  return [
    warning(`Inferno ${version} is older than ${OLDEST_SUPPORTED}, the oldest that this action supports`, { hint }),
  ];
}
