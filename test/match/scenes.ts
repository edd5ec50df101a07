// Synthetic photographs of a ColorChecker: the chart is drawn over a real picture, and a made-up camera shoots both.
import type { Image } from '../../lib';
import { seededRandom } from '../support/images';

/** X-Rite's Lab values (since November 2014) in 8-bit sRGB, converted by Little CMS. */
// prettier-ignore
export const CHART = [
  [116, 79, 65], [197, 144, 127], [91, 120, 155], [91, 108, 64], [131, 127, 175], [95, 189, 172],
  [224, 124, 48], [69, 90, 167], [197, 80, 95], [93, 58, 104], [156, 187, 58], [227, 161, 39],
  [40, 62, 145], [61, 147, 70], [178, 54, 57], [236, 199, 15], [191, 79, 146], [0, 133, 165],
  [241, 242, 235], [201, 202, 201], [161, 163, 163], [121, 121, 121], [83, 84, 85], [50, 50, 50],
];

const FRAME = [26, 26, 27];
const decode = (v: number) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const encode = (v: number) => (v <= 0.0031308 ? 12.92 * v : 1.055 * v ** (1 / 2.4) - 0.055);
const LIGHT = Float32Array.from({ length: 256 }, (_, code) => decode(code / 255));

export interface Pose {
  /** The centre, in pixels. */
  x: number;
  y: number;
  /** From one patch to the next, at the centre. */
  pitch: number;
  angle: number;
  /** Foreshortening: the scale across the direction `lean`. */
  squash: number;
  lean: number;
  /** How much nearer each patch is than the last, along each side. */
  perspective: [number, number];
}

export interface Camera {
  matrix: number[];
  flare: number;
  gamma: number;
  /** How much of an S-curve the encoded values get. */
  contrast: number;
  /** Passes of a [1 2 1] filter; each adds half a pixel² of variance. */
  blur: number;
  /** The standard deviation, in code values. */
  noise: number;
}

export const PLAIN_CAMERA: Camera = {
  matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  flare: 0,
  gamma: 1,
  contrast: 0,
  blur: 0,
  noise: 0,
};

function turn(x: number, y: number, angle: number) {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
}

function toImage({ x, y, pitch, angle, squash, lean, perspective }: Pose, u: number, v: number) {
  const depth = 1 + perspective[0] * u + perspective[1] * v;
  const [a, b] = turn(u / depth, v / depth, lean);
  const [dx, dy] = turn(a, b * squash, angle - lean);
  return { x: x + pitch * dx, y: y + pitch * dy };
}

export function cornersOf(pose: Pose) {
  return [
    [-3, -2],
    [3, -2],
    [3, 2],
    [-3, 2],
  ].map(([u, v]) => toImage(pose, u, v));
}

/** A card's 8-bit colour at a place, where u runs from 0 to 6 and v from 0 to 4, with a margin of 0.2. */
export type Paint = (u: number, v: number) => number[];

export function chartOf(colors: number[][]): Paint {
  const isInPatch = (t: number, count: number) => t > 0 && t < count && Math.abs((t % 1) - 0.5) < 0.43;
  return (u, v) => (isInPatch(u, 6) && isInPatch(v, 4) ? colors[6 * Math.floor(v) + Math.floor(u)] : FRAME);
}

/** The SpyderCheckr has the first and third rows the other way round. */
export const SPYDER = CHART.map((color, i) => (Math.floor(i / 6) % 2 ? color : CHART[i + 5 - 2 * (i % 6)]));

// prettier-ignore
export const SCALE_COLORS = [[190, 40, 45], [235, 200, 30], [40, 135, 75], [50, 55, 130], [238, 238, 234], [115, 120, 120], [35, 35, 38]];

/** The 8 cm card, whose length takes six units. */
export const SCALE_CARD: Paint = (u, v) => {
  const [x, y] = [(u * 4) / 3, (v * 4) / 3];
  const [white, grey, black] = SCALE_COLORS.slice(4);
  if (x < 0 || x >= 8 || y < 0) return white;
  if (y < 1.45) return SCALE_COLORS[Math.floor(x / 2)];
  if (y > 4.45) return Math.floor(x) % 2 ? white : black;
  if (x < 2) return [white, grey, black][Math.min(Math.floor(y - 1.45), 2)];
  return x < 3 && y > 2.45 && y % 0.2 < 0.1 ? black : white;
};

function drawChart(light: Float32Array, width: number, height: number, pose: Pose, paint: Paint) {
  const inverse = (dx: number, dy: number) => {
    const [a, b] = turn(dx / pose.pitch, dy / pose.pitch, pose.lean - pose.angle);
    return turn(a, b / pose.squash, -pose.lean);
  };
  const [[ux, vx], [uy, vy]] = [inverse(1, 0), inverse(0, 1)];
  const [nearU, nearV] = pose.perspective;
  const { abs, floor, max, min } = Math;
  const reach = 6 * pose.pitch;
  for (let y = max(0, floor(pose.y - reach)); y < min(height, pose.y + reach); y++) {
    for (let x = max(0, floor(pose.x - reach)); x < min(width, pose.x + reach); x++) {
      const at = 3 * (y * width + x);
      for (let tap = 0, r = light[at], g = light[at + 1], b = light[at + 2]; tap < 4; tap++) {
        const dx = x + 0.25 + (tap & 1) / 2 - pose.x;
        const dy = y + 0.25 + (tap >> 1) / 2 - pose.y;
        const depth = 1 - nearU * (ux * dx + uy * dy) - nearV * (vx * dx + vy * dy);
        const u = (ux * dx + uy * dy) / depth + 3;
        const v = (vx * dx + vy * dy) / depth + 2;
        if (depth <= 0 || abs(u - 3) > 3.2 || abs(v - 2) > 2.2) continue;
        const color = paint(u, v);
        light[at] += (LIGHT[color[0]] - r) / 4;
        light[at + 1] += (LIGHT[color[1]] - g) / 4;
        light[at + 2] += (LIGHT[color[2]] - b) / 4;
      }
    }
  }
}

export function shoot(backdrop: Image, poses: Pose[], camera: Camera, card: number[][] | Paint = CHART): Image {
  const { width, height } = backdrop;
  let light = new Float32Array(backdrop.data.length);
  for (let i = 0; i < light.length; i++) light[i] = LIGHT[backdrop.data[i]];
  for (const pose of poses) drawChart(light, width, height, pose, Array.isArray(card) ? chartOf(card) : card);
  for (let pass = 0; pass < 2 * camera.blur; pass++) {
    const step = pass % 2 ? 3 * width : 3;
    const blurred = light.slice();
    for (let i = step; i < light.length - step; i++)
      blurred[i] = (light[i - step] + 2 * light[i] + light[i + step]) / 4;
    light = blurred;
  }

  const tones = Float32Array.from({ length: 4096 }, (_, i) => {
    const value = encode(i / 4095) ** camera.gamma;
    return 255 * (value + camera.contrast * (value * value * (3 - 2 * value) - value));
  });
  const random = seededRandom(9);
  const grain = Float32Array.from({ length: 4099 }, () => 2 * camera.noise * (random() + random() + random() - 1.5));
  const data = new Uint8ClampedArray(light.length);
  const { matrix, flare } = camera;
  for (let i = 0; i < light.length; i += 3) {
    for (let c = 0; c < 3; c++) {
      const value =
        matrix[3 * c] * light[i] + matrix[3 * c + 1] * light[i + 1] + matrix[3 * c + 2] * light[i + 2] + flare;
      data[i + c] = tones[value < 0 ? 0 : value > 1 ? 4095 : (4095 * value + 0.5) | 0] + grain[(i + c) % 4099];
    }
  }
  return { data, width, height, channels: 3 };
}

/** Any rotation, up to 55° of tilt, and patches from 10 pixels apart to as large as fit. */
export function randomPose(random: () => number, { width, height }: Image): Pose {
  const between = (low: number, high: number) => low + (high - low) * random();
  const pitch = 10 * (Math.min(width, height) / 95) ** random();
  const margin = 4.6 * pitch;
  return {
    x: between(margin, width - margin),
    y: between(margin, height - margin),
    pitch,
    angle: between(0, 2 * Math.PI),
    squash: between(Math.max(0.57, 9 / pitch), 1),
    lean: between(0, Math.PI),
    perspective: [between(-0.04, 0.04), between(-0.04, 0.04)],
  };
}

/** From tungsten to shade, down to two stops under, with crosstalk, flare and a tone curve. */
export function randomCamera(random: () => number, { pitch }: Pose): Camera {
  const between = (low: number, high: number) => low + (high - low) * random();
  const warmth = between(-0.5, 0.6);
  const gains = [2 ** warmth, between(0.85, 1.15), 2 ** (-1.5 * warmth)];
  const exposure = 2 ** between(-2, 0) / Math.max(...gains);
  const matrix = gains.flatMap((gain, c) => {
    const leaks = [0, 1, 2].map((k) => (k === c ? 0 : between(-0.02, 0.12)));
    return leaks.with(c, 1 - leaks[0] - leaks[1] - leaks[2]).map((share) => share * gain * exposure);
  });
  const blur = Math.floor(between(0, 1 + Math.min(pitch / 8, 4)));
  return {
    matrix,
    flare: between(0, 0.005),
    gamma: between(0.85, 1.15),
    contrast: between(0, 0.3),
    blur,
    noise: between(0, 5),
  };
}
