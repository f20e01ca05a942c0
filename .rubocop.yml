AllCops:
  TargetRubyVersion: 3.3
  NewCops: enable
  SuggestExtensions: false
  Include: ['src/**/*.{rb,ru}', '__tests__/**/*.{rb,ru}']

Style/FrozenStringLiteralComment:
  Enabled: false

# Several files open one module, and each says its job at its top.
Style/Documentation:
  Enabled: false

Layout/LineLength:
  Max: 125

Metrics/CyclomaticComplexity:
  Max: 8

Metrics/MethodLength:
  Max: 16

Metrics/AbcSize:
  Max: 25

# Suites are written in Inferno's language of nested blocks.
Metrics/BlockLength:
  Exclude: ['__tests__/**/*']
