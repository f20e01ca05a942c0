import { execFileSync } from 'node:child_process';
import { Project } from './project.js';

/** A private certificate authority. `issue` gives the key and certificate of a server. */
export function newAuthority(subject = 'authority') {
  const folder = new Project();
  const request = (name, words) =>
    execFileSync(
      'openssl',
      `req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=${name === 'server' ? name : subject} -keyout ${name}.key -out ${name}.pem ${words}`
        .trim()
        .split(' '),
      { cwd: folder.dir, stdio: 'ignore' },
    );
  request('authority', '');
  return {
    pem: folder.read('authority.pem'),
    issueExpired() {
      const { key } = this.issue();
      const openssl = (words, input) =>
        execFileSync('openssl', words.split(' '), { cwd: folder.dir, input, stdio: 'pipe' });
      const asked = openssl('req -new -key server.key -subj /CN=127.0.0.1');
      return { key, cert: `${openssl('x509 -req -CA authority.pem -CAkey authority.key -days -1', asked)}` };
    },
    issue(host = 'IP:127.0.0.1') {
      request(
        'server',
        `-CA authority.pem -CAkey authority.key -addext subjectAltName=${host} -addext basicConstraints=CA:FALSE`,
      );
      return { key: folder.read('server.key'), cert: folder.read('server.pem') };
    },
  };
}
