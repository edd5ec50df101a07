"""Baselines: each sensor's maths in plain NumPy, in float32 and with sRGB decoded by table, which is its quickest."""

import numpy as np

SEED = 2147483647
CODES = np.arange(256) / 255
LINEAR = np.where(CODES < 0.04045, CODES / 12.92, ((CODES + 0.055) / 1.055) ** 2.4).astype(np.float32)
LUMA = np.array([0.2126, 0.7152, 0.0722], np.float32)


def spad(frames, bitplanes):
    def work():
        random = np.random.default_rng(SEED)
        for frame in frames:
            chance = 1 - np.exp(-LINEAR[frame])
            if bitplanes == 1:
                counts = (random.random(chance.shape, np.float32) < chance).view(np.uint8)
            else:
                counts = random.binomial(bitplanes, chance).astype(np.uint8)
        return counts

    return work


def rgb(frames):
    def work():
        random = np.random.default_rng(SEED)
        light = LINEAR[frames[0]]
        for frame in frames[1:]:
            light += LINEAR[frame]
        electrons = random.poisson(light * np.float32(4096 / len(frames))).astype(np.float32)
        electrons += 16 * random.standard_normal(light.shape, np.float32)
        codes = np.clip(electrons, 0, 4095).round().astype(np.uint16)
        v = np.arange(4096) / 4095
        return (255 * np.where(v < 0.0031308, 12.92 * v, 1.055 * v ** (1 / 2.4) - 0.055)).round().astype(np.uint8)[codes]

    return work


def events(frames, fps):
    def sense(frame):
        luma = (frame.reshape(-1, 3).astype(np.float32) @ LUMA).ravel()
        return np.where(luma <= 20, luma * np.float32(np.log(20) / 20), np.log(np.maximum(luma, 1))), (luma + 20) / 275

    def work():
        random = np.random.default_rng(SEED)
        filtered, _ = sense(frames[0])
        reference = filtered.copy()

        def normal():
            return random.standard_normal(filtered.size, np.float32)

        on, off = (np.maximum(0.01, 0.2 + 0.03 * normal()) for _ in range(2))
        leak = 10 ** (0.1 * normal()) * on / fps
        totals = []
        for index, frame in enumerate(frames[1:]):
            level, intensity = sense(frame)
            filtered += np.minimum(1, 2 * np.pi * 200 / fps * intensity) * (level - filtered)
            reference -= leak * (1 - 0.1 * normal())
            change = filtered - reference
            threshold = np.where(change > 0, on, off)
            counts = np.trunc(change / threshold)
            reference += counts * threshold
            chance, draw = 5 / fps * 0.2 * (1 - 0.75 * intensity), random.random(filtered.size, np.float32)
            shot_on, shot_off = np.flatnonzero(draw > 1 - chance / on), np.flatnonzero(draw < chance / off)
            for shots in (shot_on, shot_off):
                reference[shots] = filtered[shots]

            active = np.flatnonzero(counts)
            slots = max(int(np.abs(counts[active]).max(initial=0)), 1)
            columns = []
            for slot in range(1, slots + 1):
                active = active[np.abs(counts[active]) >= slot]
                codes = active * 2 + (counts[active] > 0)
                codes = random.permutation(np.concatenate([codes, shot_on * 2 + 1, shot_off * 2]) if slot == slots else codes)
                y, x = np.divmod(codes >> 1, frame.shape[1])
                columns.append((np.full(codes.size, (index + slot / slots) * 1e6 // fps), x, y, (codes & 1) * 2 - 1))
            _t, _x, _y, polarity = (np.concatenate(column) for column in zip(*columns))
            totals.append([np.count_nonzero(polarity > 0), np.count_nonzero(polarity < 0)])
        return np.sum(totals, axis=0).astype(np.float64)

    return work
