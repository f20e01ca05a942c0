// How the message of a known failure may change: [before, after, with the same tools, with other or unknown ones].
const [GREEN, RED] = ['drift', 'other-failure'];
const ALWAYS_HARMLESS = [GREEN, GREEN];
const REWORDING = [RED, GREEN];
const NEVER_HARMLESS = [RED, RED];

const rows = (verdicts, pairs) => pairs.map(([before, after]) => [before, after, ...verdicts]);
const at = (place, ...texts) => texts.map((text) => `${place.split(/[.[]/)[0]}/1: ${place}: ${text}`);
const PROFILES = 'http://a.test/StructureDefinition';

/** These are the validator's, and stand in a result's `messages`. */
export const ERROR_CHANGES = [
  ...rows(ALWAYS_HARMLESS, [
    ['Patient/1: Patient.name[0]: is wrong', 'Patient/other-22: Patient.name[3]: is wrong'],
    ['Patient: Patient.name[0]: is wrong', 'Patient/1: Patient.name[1]: is wrong'],
    [
      'Bundle/1: Bundle.entry[0].resource/*Claim/a*/.status: bad',
      'Bundle/2: Bundle.entry[4].resource/*Claim/b*/.status: bad',
    ],
    at('Goal.code', "Unknown code 'a'", "Unknown code 'b'"),
    at('Goal.code', "Wrong Display Name 'Crohn's disease' here", "Wrong Display Name 'Fever, mild' here"),
    at('Goal.code', 'None is in the set (codes = http://a.test#1)', 'None is in the set (codes = urn:b#x, urn:c#y)'),
    at('Goal.subject', "Unable to resolve '#pat'", "Unable to resolve 'Patient/2'"),
    at('Goal.startDate', "Not a valid date format: '2013-04-31'", "Not a valid date format: 'tomorrow'"),
    at('Goal.note', 'Its size 404 is not the stated 17', 'Its size 500 is not the stated 1,200'),
    at('Goal', `It breaks ${PROFILES}/goal|5.2.0`, `It breaks ${PROFILES}/goal|5.3.0-ballot`),
    at('Goal.meta', "The instant 'yesterday' is not valid", "The instant 'today' is not valid"),
    at(
      'Goal.text',
      'Its language (en) is not that of its text (fr)',
      'Its language (de-CH) is not that of its text (es)',
    ),
    at('Goal', 'It lacks a text. It lacks an id.', 'It lacks an id.'),
  ]),
  ...rows(REWORDING, [
    [
      "Immunization/1: Immunization.vaccineCode: Wrong Display Name 'Flu'",
      "Immunization/1: Immunization.vaccineCode.coding[0].display: Wrong Display Name 'Flu'",
    ],
    ['Patient/1: Patient.telecom[0].system: is wrong', 'Patient/1: Patient.telecom[0]: is wrong'],
    at(
      'Goal.extension[0]',
      `The extension ${PROFILES}/a is unknown, and not allowed here`,
      `The extension ${PROFILES}/a could not be found so is not allowed here`,
    ),
    at('Goal.extension[0]', 'Extension.url is required', 'Extension.url is required in order to identify it'),
    at('Goal.startDate', 'Not a valid date (1900-02-29)', "Not a valid date format: '1900-02-29'"),
    at('Goal', "Rule gol-1: 'A target is needed' Failed", "Constraint failed: gol-1: 'A target is needed'"),
    at('Goal.code', "Value is 'a' but must be 'b'", `Value is 'a' but is fixed to 'b' in the profile ${PROFILES}/goal`),
  ]),
  ...rows(NEVER_HARMLESS, [
    ['Patient/1: Patient.name[0]: is wrong', 'Patient/1: Patient.gender: is wrong'],
    ['Goal/1: Goal.a: is wrong', 'Goal/1: Goal.a.b.c.d: is wrong'],
    ['Goal/1: Goal.value.ofType(string): is empty', 'Goal/1: Goal.value.ofType(Quantity): is empty'],
    [
      'Bundle/1: Bundle.entry[0].resource/*Claim/a*/.status: bad',
      'Bundle/1: Bundle.entry[0].resource/*Task/a*/.status: bad',
    ],
    ['Patient/1: Patient.telecom[0].system: is wrong', "Patient/1: Patient: Unrecognized property 'foo'"],
    at('Immunization.vaccineCode', "Wrong Display Name 'Flu'", "Unknown code 'null' in the CodeSystem 'urn:cvx'"),
    at(
      'Goal',
      `The extension ${PROFILES}/supplyBy could not be found`,
      `The extension ${PROFILES}/b could not be found`,
    ),
    at('Goal', 'The extension http://a.test/ext/1 is unknown', 'The extension http://a.test/ext/2 is unknown'),
    at('Patient', 'Patient.name: is missing', 'Patient.gender: is missing'),
    at('Goal', 'Constraint failed: gol-1: a', 'Constraint failed: us-core-9: a'),
    at('Goal', 'Constraint failed: FullDate: a', 'Constraint failed: NoFuture: a'),
    at('Goal', "Unrecognized property 'foo'", "Unrecognized property 'bar'"),
    at(
      'Goal',
      "Slice 'Goal.note:a': a matching slice is required",
      "Slice 'Goal.note:b': a matching slice is required",
    ),
    at('Goal.subject', 'Found Group, but expected one of (Patient)', 'Found Device, but expected one of (Patient)'),
    at('Goal.priority', 'The value 5 is above the allowed maximum', 'The value 5 is below the allowed minimum'),
    at('Goal', 'Goal.note: minimum required = 1, but only found 0', 'Goal.note: max allowed = 1, but found 2'),
    at('Goal', `It breaks ${PROFILES}/one`, `It breaks ${PROFILES}/two`),
    at('Goal', 'has no text (from http://a.test/Goal/p)', 'has no id (from http://a.test/Goal/p)'),
    at('Goal', "No answer found for required item '1.1'", "No answer found for required item '2.4'"),
    at(
      'Goal.meta',
      "Profile reference 'http://a.test/p/a' is unknown",
      "Profile reference 'http://a.test/p/b' is unknown",
    ),
    at('Goal.value', "The value 'abc' is not a valid decimal", "The value 'abc' is not a valid integer"),
    at(
      'Goal.text',
      "Illegal attribute in the XHTML ('onclick' on 'p')",
      "Illegal attribute in the XHTML ('foo' on 'p')",
    ),
    at('Goal.subject', 'The target has resourceType Group', 'The target has resourceType Device'),
    at('Goal', 'It matches the slices a, b', 'It matches the slices a, b, c'),
  ]),
];

const mismatch = (id, date, address) =>
  `Goal/${id} did not match:\n* Expected: ${date}\n* Found: #<FHIR::Period:0x${address} @start="${date}">`;

/** These are a kit's own, and stand in `result_message`. */
export const SUMMARY_CHANGES = [
  ...rows(ALWAYS_HARMLESS, [
    [mismatch('alpha', '2026-03-01', '7fc9ebb4'), mismatch('bravo', '2026-04-02T10:00:00+01:00', '7fca0239')],
    ['* Expected: Patient/a\n* Found: Patient/b, 2026-01-01', '* Expected: Patient/c\n* Found: Patient/d, 2027-02-02'],
    ['POST search returned 19 resources', 'POST search returned 404 resources'],
    ['POST search returned 0 resources', 'POST search returned 7 resources'],
    ['Only 200 of 500 matched in 1.5 s, at line 404', 'Only 201 of 503 matched in 0.2 s, at line 500'],
    ['It is about Patient#1001', 'It is about Patient#1052'],
    [
      "(Request 1) Goal/a: Goal.note: The code 'x' is unknown",
      "(Request 2) Goal/b: Goal.note: The code 'y' is unknown",
    ],
    [
      '[Entry 1] Goal: Goal.target[0]: minimum required = 2, but only found 1',
      '[Entry 3] Goal: Goal.target[1]: minimum required = 2, but only found 0',
    ],
    [
      'Due 2026-03-01, at 10:00:00 on http://a.test:80/fhir/Goal/1?x=1',
      'Due 2027-01-09, at 11:02:03 on https://b.test/r4/Goal/z?x=b',
    ],
    ['It expired Thu, 24 Dec 2026 10:00:00 GMT', 'It expired Fri, 01 Jan 2027 09:00:00 GMT'],
    ['Could not find a, b, c in the 2 provided resources', 'Could not find c, a in the 200 provided resources'],
    ['Could not find a, b and c.', 'Could not find a and b.'],
    ['Could not find a, b.code = %, c in 1 resource', 'Could not find b.code = % in 2 resources'],
    ['These were not found: A, B, C', 'These were not found: B'],
    ['Goal/a, Goal/b, Goal/e are wrong', 'Goal/c, Goal/a are wrong'],
    ['It lacks a. It lacks b.', 'It lacks b.'],

    ['Nothing at localhost:8080 for 3f9a1c77e0b24d', 'Nothing at localhost:90 for c81d04a9e6f7b2'],
    ['Job 17 broke', 'Job 18 broke'],
    ['It lacks a', undefined],
  ]),
  ...rows(REWORDING, [
    ['Could not find a, b in the 2 provided resources', 'Unable to find a, b in the 2 provided resources'],
    [
      'Bad response status: expected 200, but received 400',
      'Unexpected response status: expected 200, but received 400',
    ],
    ['The response does not include `scope`', 'The token response does not include `scope`'],
  ]),
  ...rows(NEVER_HARMLESS, [
    ['These were not found: A', 'These were not found: A, B, C'],
    ['These were not found: a', 'These were not found: b'],
    ['POST search returned 19 resources', 'POST search returned 0 resources'],
    ['0 of 4 were valid, and 3 were served', '0 of 4 were valid, and 0 were served'],
    ['Bundle.total is 12', 'Bundle.total is 0'],
    ['The server allowed TLS 1.1', 'The server allowed TLS 1.0'],
    ['Expected version 4.0.1, but found 4.0.0', 'Expected version 4.0.1, but found 3.0.2'],
    ["Expected the id 'a1b2c3', but found id 'd4e5f6'", "Expected the id 'a1b2c3', but found id nil"],
    ['* Expected: Patient/a\n* Found: Patient/b', '* Expected: Patient/a\n* Found: nil'],
    ['* Expected: Patient/a\n* Found: Patient/b', '* Expected: Patient/a\n* Found: '],
    ['* Expected: Patient/a\n* Found: Patient/b', '* Expected: Patient/a\n* Found: Patient/b, Patient/c'],
    ['* Expected: Amy\n* Found: Bob Lee', '* Expected: Amy\n* Found: Di'],
    ['Found: 2026-01-01', 'Found: 17'],
    ['Found: http://a.test', 'Found: 2026-01-01'],
    ["Expected FHIR, but received 'application/json'", "Expected FHIR, but received 'text/html'"],
    ["Expected the status 'final', but found 'amended'", "Expected the status 'final', but found 'preliminary'"],
    ['Goal/a, Goal/b are wrong', 'Goal/c, Goal/a, Goal/d are wrong'],
    ['The export failed with 401', 'The export failed with 500'],
    ['It got 429 Too Many Requests', 'It got 431 Too Many Requests'],
    ['It lacks the code 123456', 'It lacks the code 654321'],
    [
      "(Request 1) Goal/a: Goal.note: The code 'x' is unknown",
      "(Request 1) Goal/a: Goal.text: The code 'x' is unknown",
    ],
    ['received: 404 Not Found', 'received: 500 Internal Server Error'],
    ['Expected 200, but received 400', 'Expected 200, but received 403'],
    ['Expected 200, but received 521', 'Expected 200, but received 522'],
    ["It received '400'", "It received '404'"],
    ['* Expected: 200\n* Found: 400', '* Expected: 200\n* Found: 500'],
    ['Expected Bundle, but received Patient', 'Expected Bundle, but received OperationOutcome'],
    ['Could not find name in the 2 provided resources', 'Could not find telecom in the 2 provided resources'],
    ['Could not find a, b in the 2 provided resources', 'Unable to find a, b, name in the 2 provided resources'],
    ['Could not find the codes 123456', 'Could not find the codes 123456, 654321'],
    ['Could not find these types: 11488-4, 34117-2.', 'Could not find these types: 11488-4, 28570-0.'],
    ['It does not include `scope`', 'It does not include `issuer`'],
    ["The field 'a' is missing", "The field 'b' is missing"],
    ['No Goal resources conforming to the profile were returned', 'No Goal resources were returned'],
    [`It fails ${PROFILES}/one`, `It fails ${PROFILES}/two`],
    ['GET http://a.test/Goal?date=1 is wrong', 'GET http://a.test/Goal?status=1 is wrong'],
    ['#<A::B> lacks a, says #<C::D>', '#<A::B> lacks b, says #<C::D>'],
    ['The reply is invalid', 'The reply is invalid. Its signature is wrong too.'],
    ['Not valid', 'Not JSON'],
    ['Not valid', 'Failed to open TCP connection to notes.test:443'],
    [undefined, 'It lacks a'],
  ]),
];
