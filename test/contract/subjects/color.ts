import * as color from '../../../lib/color';
import type { Subject } from '../subject';

export default { cases: [], others: Object.keys(color) } satisfies Subject;
