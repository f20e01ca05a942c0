/** What a server says of the sample suites: the list, and each tree with no option and with each option value. */
export async function fetchCatalog(url) {
  const get = async (path, body) => {
    const options = body && {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    };
    return (await fetch(`${url}/api/${path}`, options)).json();
  };
  const list = (await get('test_suites')).filter(({ id }) => id.startsWith('sample_'));
  const trees = {};
  for (const suite of list) {
    trees[suite.id] = await get(`test_suites/${suite.id}`);
    for (const { id, list_options: choices } of suite.suite_options) {
      for (const { value } of choices) {
        const session = await get('test_sessions', { test_suite_id: suite.id, suite_options: [{ id, value }] });
        trees[`${suite.id} ${value}`] = session.test_suite;
      }
    }
  }
  return { list, trees };
}
