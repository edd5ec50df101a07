import { matchColors } from 'tristim';

import { agreeWithin, pythonPeer, type Row } from '../harness';
import { photograph, SIZES } from '../pictures';

export const matchRows: Row[] = [
  {
    name: '`mkl`, fit and apply, 4K 8-bit',
    async prepare() {
      const source = await photograph('usual', SIZES['4K']);
      const reference = await photograph('reference', SIZES['4K']);
      const peer = pythonPeer('matching', 'mkl', { source, reference });
      const agreement = agreeWithin((await matchColors(source, reference)).data, peer.values, 1);
      return {
        ours: () => matchColors(source, reference),
        peers: [{ name: 'NumPy baseline', ms: peer.ms, target: 40 }],
        agreement,
      };
    },
  },
];
