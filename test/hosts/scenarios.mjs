// Each scenario is run as a process of its own, which must print "done" and exit with 0.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

const load = () => import('../../dist/index.js');
const spawn = (task) => new Worker(fileURLToPath(import.meta.url), { workerData: task });
const frame = (side) => ({
  data: new Float32Array(side * side * 3).fill(0.25),
  width: side,
  height: side,
  channels: 3,
});

async function doubleOnePixel() {
  const { applyTransform } = await load();
  const chain = [
    { type: 'colorSpace', src: 'linear', dst: 'ACEScg' },
    { type: 'cdl', slope: 2 },
  ];
  const { data } = await applyTransform(frame(1), chain, { depth: 'uint16' });
  assert.ok(Math.abs(data[1] - 32768) <= 1);
}

/** Keeps jobs of several kinds running and waiting for ever, and calls back once pixels are being written. */
async function stayBusy(onBusy) {
  const { createProcessor, encodeImage, exportTransform } = await load();
  const slow = await createProcessor({ type: 'gradingTone', midtones: { master: 1.3 }, sContrast: 1.2 });
  const image = frame(700);
  const jobs = [
    () => slow.apply(image, { onProgress: onBusy }),
    () => slow.apply(image, { out: frame(700) }),
    () => encodeImage(image, 'exr', { compression: 'none' }),
    () => exportTransform({ type: 'log' }, 'cube', { size: 9 }),
  ];
  await Promise.all(
    [...jobs, ...jobs.slice(0, 2)].map(async (job) => {
      for (;;) await job();
    }),
  );
}

const tasks = {
  once: doubleOnePixel,
  busy: () => stayBusy(() => parentPort.postMessage('busy')),
  exit: () => stayBusy(() => process.exit(0)),
};

async function runWorker(task) {
  assert.deepEqual(await once(spawn(task), 'exit'), [0]);
}

const scenarios = {
  together: () => Promise.all([doubleOnePixel(), ...Array.from({ length: 4 }, () => runWorker('once'))]),

  // The main thread never loads the addon, so Node would unload it with each last worker.
  async again(times) {
    for (let i = 0; i < times; i++) await runWorker('once');
  },

  async terminate(times) {
    for (let i = 0; i < times; i++) {
      const worker = spawn('busy');
      await once(worker, 'message');
      await new Promise((resolve) => setTimeout(resolve, i % 7));
      await worker.terminate();
    }
    await doubleOnePixel();
  },

  async exitInWorker(times) {
    for (let i = 0; i < times; i++) await runWorker('exit');
  },

  async exit() {
    await once(spawn('busy'), 'message');
    await new Promise((resolve) => void stayBusy(resolve));
  },

  async overLimit() {
    const { encodeImage, readBarcode, readImage, renderBarcode } = await load();
    const barcode = await readBarcode(fileURLToPath(new URL('../fixtures/kalmus/barcode.json', import.meta.url)));
    await assert.rejects(renderBarcode(barcode, { layout: 'stripes', width: 100000, height: 100000 }), {
      code: 'ERR_LIMIT',
    });
    const jpeg = Buffer.from(await encodeImage(frame(8), 'jpeg'));
    const size = jpeg.indexOf(Buffer.of(0xff, 0xc0)) + 5;
    jpeg.writeUInt16BE(65500, size);
    jpeg.writeUInt16BE(65500, size + 2);
    await assert.rejects(readImage(jpeg), { code: 'ERR_LIMIT' });
    const png = Buffer.from(await encodeImage(frame(8), 'png'));
    png.writeUInt32BE(100000, 16);
    png.writeUInt32BE(100000, 20);
    png.writeUInt32BE((await import('node:zlib')).crc32(png.subarray(12, 29)), 29);
    await assert.rejects(readImage(png), { code: 'ERR_LIMIT', message: /100000×100000/ });
    await assert.rejects(readImage(png, { maxPixels: 1e10 }), { code: 'ERR_OUT_OF_MEMORY' });
    await assert.rejects(readImage(jpeg, { maxPixels: 1e10, channels: 1 }), { code: 'ERR_OUT_OF_MEMORY' });
    await doubleOnePixel();
  },
};

if (isMainThread) {
  const [name, times] = process.argv.slice(2);
  await scenarios[name](Number(times));
  console.log('done');
  if (name === 'exit') process.exit(0);
} else {
  await tasks[workerData]();
}
