// V8 lets some 100 MB of dead buffers pile up on each thread before it frees them, which is more than a small
// budget has to spare. So each thread watches how its buffers grow, and asks for a collection sooner.
import { platform } from './platform.js';

/** The fewest bytes that this thread's buffers have taken since its last full collection. */
let floor = 0;
let isCollecting = false;

/** Frees this thread's dead buffers, if its buffers have grown by `allowance` bytes since it last did. */
export async function limitGarbage(allowance: number): Promise<void> {
  const { heap } = platform;
  if (!heap || isCollecting) return;
  const hasGrownBy = (bytes: number) => {
    const { buffers, objects } = heap.usage();
    floor = Math.min(floor, buffers);
    // A collection takes time in proportion to the objects, of which a host program may have many.
    return buffers - floor > Math.max(bytes, objects / 2);
  };
  if (!hasGrownBy(allowance)) return;
  heap.collectYoung();
  if (hasGrownBy(allowance / 2)) await collectGarbage();
}

/** For memory that `limitGarbage` cannot see, which is that of shared buffers. */
export async function collectGarbage(): Promise<void> {
  const { heap } = platform;
  if (!heap) return;
  isCollecting = true;
  await heap.collectAll();
  isCollecting = false;
  floor = heap.usage().buffers;
}
