// Stands in for the browser or client that a real script's command would drive.
const reply = await fetch(process.argv[2], { redirect: 'manual' });
console.log(`HTTP ${reply.status}`);
process.exitCode = reply.status < 400 ? 0 : 1;
