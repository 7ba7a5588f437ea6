import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type Command, InvalidArgumentError } from 'commander';
import { printWarning } from '../call.js';
import { type AtFlag, addGraphArgument, graphOf } from '../flags.js';
import { print, printMessage } from '../output.js';
import { startViewer } from '../view/server.js';

export function define(command: Command): void {
  addGraphArgument(command)
    .description('browse a graph in a web page that is served on this machine')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', portNumber)
    .action(async (_, { at, port = 0 }: AtFlag & { port?: number }) => {
      const server = await startViewer(graphOf(command), { at, port, onWarning: printWarning });
      const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
      print(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      printMessage('Open this address in a browser. Ctrl-C stops the viewer.');
      await stopped;
      server.close().closeAllConnections();
    });
}

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}
