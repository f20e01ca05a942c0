export interface Schema {
  description?: string;
  type?: string | string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  [keyword: string]: unknown;
}

export const SCALAR = ['string', 'number', 'boolean'];

export const scalar = (description: string): Schema => ({ description, type: SCALAR });

export const mappingOf = (description: string, properties: Record<string, Schema>, more?: Schema): Schema => ({
  description,
  type: 'object',
  properties,
  additionalProperties: false,
  ...more,
});

export const listOf = (description: string, items: Schema, more?: Schema): Schema => ({
  description,
  type: 'array',
  items,
  ...more,
});

export const oneOrList = (description: string): Schema => ({
  description,
  type: [...SCALAR, 'array'],
  items: { type: SCALAR },
});

export const textsByName = (description: string): Schema => ({
  description,
  type: 'object',
  additionalProperties: { type: SCALAR },
});
