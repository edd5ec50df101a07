// The example service on a free loopback port, answering each message from its parent with its vital signs.
import { readdirSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';

import { server } from '../../examples/service.mjs';

const delay = monitorEventLoopDelay({ resolution: 1 });
server.listen(0, '127.0.0.1', () => {
  delay.enable();
  process.send?.(server.address());
});
process.on('message', () => {
  process.send?.({
    rss: process.memoryUsage.rss(),
    threads: readdirSync('/proc/self/task').length,
    delayMs: delay.percentile(99) / 1e6,
  });
});
process.on('disconnect', () => process.exit());
