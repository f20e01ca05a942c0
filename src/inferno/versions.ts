/** Of `inferno_core`, and where we started it, of the kits and the validator. */
export interface Versions {
  readonly version: string;
  readonly kits?: readonly { name: string; version?: string }[];
  readonly validator?: string;
}

export const describeVersions = ({ version, kits = [], validator }: Versions): string =>
  [
    ...kits.map((kit) => `${kit.name} ${kit.version ?? ''}`),
    `Inferno ${version}`,
    ...(validator ? [`validator ${validator}`] : []),
  ].join(', ');
