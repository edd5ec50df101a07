// Lays the exports out as Markdown: an index, the functions by subject, and then the types.
import { anchorsOf } from './anchors';
import type { Comment, Export, Field } from './exports';

/** The heading and the manual's page for each folder of lib. Any other folder comes last, under its own name. */
const SUBJECTS: Record<string, { title: string; page: string }> = {
  grade: { title: 'Grading', page: 'grading.md' },
  io: { title: 'Reading and writing images', page: 'files.md' },
  core: { title: 'Images and the runtime', page: 'images.md' },
  transform: { title: 'Transforms, configs and LUTs', page: 'transforms.md' },
  match: { title: 'Matching and colour cards', page: 'matching.md' },
  analysis: { title: 'Palettes, statistics and regions', page: 'analysis.md' },
  color: { title: 'Single colours', page: 'colors.md' },
  compare: { title: 'Comparing', page: 'comparing.md' },
  video: { title: 'Video', page: 'video.md' },
  barcode: { title: 'Movie barcodes', page: 'barcodes.md' },
  tools: { title: 'Commands as functions', page: 'cli.md' },
  sim: { title: 'Camera simulation', page: 'simulation.md' },
  shader: { title: 'Shaders', page: 'viewing.md' },
  webgl: { title: 'Drawing with WebGL', page: 'viewing.md' },
  queue: { title: 'Queues', page: 'queue.md' },
};

const INTRODUCTION = `# API reference

This page lists every function and type. If you are new to tristim, start with the [tutorial](tutorial.md).
Names such as \`photo\` in the examples stand for [images](images.md) that you have already read.
Everything in \`tristim/color\` is also exported from \`tristim\`.

\`npm run reference\` generates this page from the doc comments, so edit those and not this file.`;

interface Section {
  title: string;
  /** The manual's page on the subject. */
  page?: string;
  members: Export[];
}

/** Every export by name, with the anchor of its heading. */
type Index = Map<string, Export & { anchor: string }>;

function sectionsOf(exports: Export[]): Section[] {
  const values = exports.filter(({ isValue }) => isValue);
  const folders = new Set([...Object.keys(SUBJECTS), ...values.map(({ folder }) => folder)]);
  const subjects = Array.from(folders, (folder) => ({
    ...(SUBJECTS[folder] ?? { title: folder }),
    members: values.filter((value) => value.folder === folder),
  }));
  return [...subjects, { title: 'Types', members: exports.filter(({ isValue }) => !isValue) }];
}

function indexOf(sections: Section[]): Index {
  const headings = sections.flatMap(({ title, members }) => [title, ...members]);
  const anchors = anchorsOf(headings.map((heading) => (typeof heading === 'string' ? heading : heading.name)));
  const index: Index = new Map();
  for (const [i, heading] of headings.entries()) {
    if (typeof heading !== 'string') index.set(heading.name, { ...heading, anchor: anchors[i]! });
  }
  return index;
}

/** `Processor.apply` links to `Processor`. A name that is not exported gets no link. */
function link(index: Index, name: string, label = name): string {
  const target = index.get(name.split('.')[0]!);
  return target ? `[\`${label}\`](#${target.anchor})` : `\`${label}\``;
}

function linkAll(index: Index, names: string[]): string {
  return names.map((name) => link(index, name)).join(', ');
}

function typesIn(index: Index, code: string): string[] {
  return [...new Set(code.match(/(?<!')\b[A-Z]\w+/g))].filter((name) => index.has(name));
}

/** Links each `{@link name}`, and each function's name in backticks if it is too long to be an option's name too. */
function prose(index: Index, text: string): string {
  return text.replace(/\{@link ([\w.]+)\s*\}|`([a-z]+[A-Z]\w*)`/g, (_, linked?: string, quoted?: string) =>
    link(index, linked ?? quoted!),
  );
}

function withImports(index: Index, example: string): string {
  const modules = new Map<string, string[]>();
  for (const name of [...new Set(example.match(/(?<!\w|[\w)\]?]\.)\w+(?=\(|\.\w+\()/g))].sort()) {
    const target = index.get(name);
    const from = ['readFile', 'writeFile'].includes(name) ? 'node:fs/promises' : target?.isValue && target.entry;
    if (from) modules.set(from, [...(modules.get(from) ?? []), name]);
  }
  const imports = [...modules.keys()]
    .sort()
    .map((from) => `import { ${modules.get(from)!.join(', ')} } from '${from}';`);
  return [imports.join('\n'), example].filter(Boolean).join('\n\n');
}

function formatTags(index: Index, { tags }: Comment): string[] {
  const notes = tags.flatMap(({ name, parameter, text }) => {
    if (name === 'example') return [];
    const label = parameter ? `\`${parameter}\`` : name[0]!.toUpperCase() + name.slice(1);
    return `- ${label}: ${prose(index, text).replace(/\s*\n\s*/g, ' ')}`;
  });
  const examples = tags.filter(({ name }) => name === 'example');
  return [notes.join('\n'), ...examples.map(({ text }) => `\`\`\`js\n${withImports(index, text)}\n\`\`\``)];
}

function formatField(index: Index, { name, optional, types, comment }: Field): string {
  const linkedTypes = types.map((type) => {
    const names = typesIn(index, type);
    if (names.length > 0 && /[(,]/.test(type)) return `\`${type}\` (${linkAll(index, names)})`;
    return link(index, names[0] ?? '', type);
  });
  const cells = [`\`${name}${optional ? '?' : ''}\``, linkedTypes.join(' | '), prose(index, comment.text)];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`;
}

function formatExport(index: Index, { name, declarations, fields, bases }: Export): string[] {
  const blocks = [`### \`${name}\``];
  for (const { code, comment } of declarations) {
    blocks.push(prose(index, comment.text));
    if (code) {
      const types = typesIn(index, code).filter((type) => type !== name);
      blocks.push(`\`\`\`ts\n${code}\n\`\`\``, types.length > 0 ? `Types: ${linkAll(index, types)}.` : '');
    }
    blocks.push(...formatTags(index, comment));
  }
  if (fields.length > 0) {
    const rows = fields.map((field) => formatField(index, field));
    blocks.push(['| Field | Type | Description |', '| --- | --- | --- |', ...rows].join('\n'));
  }
  if (bases.length > 0)
    blocks.push(`It ${fields.length > 0 ? 'also ' : ''}has the fields of ${linkAll(index, bases)}.`);
  return blocks;
}

function formatSection(index: Index, { title, page, members }: Section): string[] {
  const entries = [...new Set(members.map(({ entry }) => `\`${entry}\``))].sort();
  const lead = members[0]!.isValue
    ? `Import these from ${entries.join(' or ')}.`
    : 'Each type is exported from the same module as the functions that use it. A field with `?` is optional.';
  return [
    `## ${title}`,
    page ? `${lead} The [manual](${page}) explains how to use them.` : lead,
    ...members.flatMap((member) => formatExport(index, member)),
  ];
}

export function formatPage(exports: Export[]): string {
  const sections = sectionsOf(exports).filter(({ members }) => members.length > 0);
  const index = indexOf(sections);
  const contents = sections.map(({ title, members }) => {
    const names = members.filter(({ isValue }) => isValue).map(({ name }) => name);
    const heading = `- **[${title}](#${anchorsOf([title]).join('')})**`;
    return names.length > 0 ? `${heading}: ${linkAll(index, names)}` : heading;
  });
  const blocks = [INTRODUCTION, contents.join('\n'), ...sections.flatMap((section) => formatSection(index, section))];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
