// The window has no Node and no addon. With a bundler, import from 'tristim/webgl' instead.
import { createRenderer } from './node_modules/tristim/dist/webgl/index.mjs';

const { engine } = window;
const [button, views, exposure, message, canvas] = ['button', 'select', 'input', '[role=alert]', 'canvas'].map(
  (selector) => document.querySelector(selector),
);
const renderer = createRenderer(canvas);
let hasPicture = false;

function draw() {
  if (!hasPicture) return;
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  // Exposure is a uniform, so the slider needs neither the main process nor a new shader.
  renderer.setUniforms({ exposure: exposure.valueAsNumber });
  renderer.draw();
}

async function openPicture() {
  const image = await engine.openPicture();
  if (!image) return;
  renderer.setImage(image);
  hasPicture = true;
  message.textContent = '';
  draw();
}

async function showView() {
  const view = views.value;
  const shader = await engine.createShader(view);
  // Another view may have been chosen in the meantime.
  if (view !== views.value) return;
  renderer.setShader(shader);
  draw();
}

window.addEventListener('unhandledrejection', ({ reason }) => (message.textContent = reason.message));
views.append(...(await engine.listViews()).map((name) => new Option(name)));
await showView();
button.addEventListener('click', openPicture);
views.addEventListener('change', showView);
exposure.addEventListener('input', draw);
new ResizeObserver(draw).observe(canvas);
button.disabled = false;
