import type { Subject } from '../subject';

// A grade takes files as well as images, and has no `out`, so test/grade holds it to the rules.
export default {
  cases: [],
  others: [
    'gradeImage',
    'gradeFiles',
    'planGrade',
    'previewGrade',
    'startViewer',
    'bakeFile',
    'findFiles',
    'readPicture',
  ],
} satisfies Subject;
