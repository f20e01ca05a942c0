// Loaded before the CLI. At its end it prints its peak memory, and its processor time as that grew.
const samples = [];
const sample = () => {
  const { user, system } = process.cpuUsage();
  samples.push([Date.now(), (user + system) / 1000]);
};
setInterval(sample, 1000).unref();

process.on('exit', () => {
  sample();
  process.stderr.write(`usage ${JSON.stringify({ kilobytes: process.resourceUsage().maxRSS, samples })}\n`);
});
