import { alignGlobal, alignLocal, encodeImage, hueString, readImage, ssimSimilarity } from 'tristim';

import { agreeWithin, pythonPeer, type Row } from '../harness';
import { photograph, SIZES } from '../pictures';

function alignmentRow(mode: 'global' | 'local'): Row {
  return {
    name: `Alignment of 2 × 20,000 symbols, ${mode}`,
    async prepare() {
      const a = hueString(await photograph('usual', [200, 100]));
      const b = hueString(await photograph('hard', [200, 100]));
      const ours = (): Promise<number> => (mode === 'global' ? alignGlobal : alignLocal)(a, b);
      const peer = pythonPeer('comparing', 'align', { a, b, mode, piece: 2000 });
      return {
        ours,
        peers: [{ name: 'Biopython', ms: peer.ms, target: 20 }],
        agreement: agreeWithin([await ours()], peer.values, 1e-6),
        touches: [],
      };
    },
  };
}

export const compareRows: Row[] = [
  {
    name: 'SSIM, 1080p RGB',
    async prepare() {
      const a = await photograph('usual', SIZES['1080p']);
      const b = await readImage(await encodeImage(a, 'jpeg', { quality: 30 }));
      const ours = (): Promise<number> => ssimSimilarity(a, b);
      const peer = pythonPeer('comparing', 'ssim', { a, b });
      return {
        ours,
        peers: [{ name: 'scikit-image', ms: peer.ms, target: 40 }],
        agreement: agreeWithin([await ours()], peer.values, 1e-6),
      };
    },
  },
  alignmentRow('global'),
  alignmentRow('local'),
];
