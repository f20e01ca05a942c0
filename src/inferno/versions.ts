/** Of `inferno_core`, and where we started it, of the kits and the validator. */
export interface Versions {
  readonly version: string;
  readonly kits?: readonly { name: string; version?: string }[];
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
