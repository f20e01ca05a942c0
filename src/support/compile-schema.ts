import { Ajv, type Options, type ValidateFunction } from 'ajv';

export const AJV_OPTIONS: Options = { allErrors: true, allowUnionTypes: true, verbose: true };

/** For modules named `compiled-schema.ts`, which the bundle replaces with ajv's generated code to start sooner. */
export const compileSchema = <T>(schema: object): ValidateFunction<T> => new Ajv(AJV_OPTIONS).compile<T>(schema);
