// Electron runs this as an app's main process. It exits with 0 if the addon loads there and grades a photograph.
const assert = require('node:assert/strict');
const { join } = require('node:path');

const { app } = require('electron');

const { applyTransform, readImage } = require('../..');

async function check() {
  const image = await readImage(join(__dirname, '..', '..', 'assets', 'samples', 'chelsea.png'));
  const { data } = await applyTransform(image, { type: 'cdl', slope: 2 });
  assert.deepEqual(
    data,
    image.data.map((code) => Math.min(2 * code, 255)),
  );
}

app
  .whenReady()
  .then(check)
  .then(
    () => app.exit(0),
    (error) => {
      console.error(error);
      app.exit(1);
    },
  );
