// Starts the page, and connects each button and key to what it does.
import type { Overview } from '../protocol';
import { call } from './api';
import { App } from './app';
import { watchControls } from './controls';
import { byId, clamp, element, onChoice, onClick, showError } from './dom';
import { type Shortcut, watchKeys } from './keys';
import type { Comparison } from './stage';

const PAN_STEP = 80;
const EXPOSURE_STEP = 0.25;

function shortcutsOf(app: App): Shortcut[] {
  const { stage } = app;
  const toggle = (comparison: Comparison) => () => app.compare(stage.comparison === comparison ? 'after' : comparison);
  const channel = (name: string) => () => app.showChannel(stage.channel === name ? 'rgb' : name);
  const expose = (by: number) => () =>
    app.change({ exposure: clamp(Number(((app.settings.exposure ?? 0) + by).toFixed(4)), -32, 32) });
  const pan = (right: number, down: number) => () => stage.panBy(right * PAN_STEP, down * PAN_STEP);
  return [
    ['Before or after', { '\\': toggle('before') }],
    ['Wipe on or off', { W: toggle('wipe') }],
    ['Move the wipe', { ',': () => stage.moveWipe(-0.05), '.': () => stage.moveWipe(0.05) }],
    ['Show one channel', { R: channel('r'), G: channel('g'), B: channel('b'), A: channel('a') }],
    ['Exposure down or up', { '[': expose(-EXPOSURE_STEP), ']': expose(EXPOSURE_STEP) }],
    ['Reset the exposure', { 0: () => app.change({ exposure: 0 }) }],
    ['Zoom out or in', { '-': () => stage.zoomBy(Math.SQRT1_2), '+': () => stage.zoomBy(Math.SQRT2) }],
    ['Fit', { F: () => stage.fit() }],
    ['Actual pixels', { 1: () => stage.zoomTo(1) }],
    ['Pan sideways', { 'Shift ArrowLeft': pan(1, 0), 'Shift ArrowRight': pan(-1, 0) }],
    ['Pan up or down', { 'Shift ArrowUp': pan(0, 1), 'Shift ArrowDown': pan(0, -1) }],
    ['Previous or next frame', { ArrowLeft: () => app.step(-1), ArrowRight: () => app.step(1) }],
    ['First or last frame', { Home: () => app.seek(0), End: () => app.seek(Infinity) }],
    ['Play or pause', { ' ': () => app.togglePlaying() }],
    ['Previous or next file', { ArrowUp: () => app.stepClip(-1), ArrowDown: () => app.stepClip(1) }],
    ['Scopes on or off', { S: () => document.body.classList.toggle('without-scopes') }],
    ['Copy the command', { C: () => app.copyCommand() }],
    ['Download the LUT', { D: () => app.downloadLut() }],
  ];
}

function start(overview: Overview): void {
  const { clips } = overview;
  const clipMenu = element('clip', HTMLSelectElement);
  const isAmbiguous = new Set(clips.map(({ name }) => name)).size < clips.length;
  for (const { name, path } of clips) clipMenu.add(new Option(isAmbiguous ? path : name));
  clipMenu.hidden = clips.length === 1;
  byId('name').hidden = clips.length > 1;

  const app = new App(overview);
  const position = element('position', HTMLInputElement);
  clipMenu.addEventListener('change', () => app.chooseClip(clipMenu.selectedIndex));
  position.addEventListener('input', () => app.seek(position.valueAsNumber));
  watchControls((change) => app.change(change));
  onChoice('compare', (comparison) => app.compare(comparison as Comparison));
  onChoice('channel', (channel) => app.showChannel(channel));
  onClick('previous', () => app.step(-1));
  onClick('next', () => app.step(1));
  onClick('play', () => app.togglePlaying());
  onClick('fit', () => app.stage.fit());
  onClick('actual', () => app.stage.zoomTo(1));
  onClick('copy', () => app.copyCommand());
  onClick('download', () => app.downloadLut());
  watchKeys(shortcutsOf(app));
}

call('overview', {})
  .then(start)
  .catch((error: unknown) => {
    byId('stage').ariaBusy = 'false';
    showError(error);
  });
