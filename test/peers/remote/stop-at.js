// Loaded into a command with `--import`. The process seems to run on another host, where only its lease tells whether
// it lives. It stops itself just before it first stores a file whose location matches the pattern STOP_AT.
import fs from 'node:fs';
import http from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

let pattern = new RegExp(process.env.STOP_AT);

function stopBefore(owner, name, targetOf) {
  const original = owner[name];
  owner[name] = (...args) => {
    if (pattern?.test(targetOf(...args))) {
      pattern = undefined;
      fs.writeSync(3, 'stopping');
      process.kill(process.pid, 'SIGSTOP');
    }
    return original(...args);
  };
}

os.hostname = () => 'another-host';
stopBefore(fs, 'renameSync', (_, to) => to);
stopBefore(fs, 'linkSync', (_, to) => to);
stopBefore(http, 'request', ({ method, path }) => (method === 'PUT' ? path : ''));
syncBuiltinESMExports();
