process.on('exit', () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  process.stderr.write(`peak memory ${maxRSS}, processor ${userCPUTime + systemCPUTime}\n`);
});
