// Grades an EXR into an EXR, which this folder calls a plate. The addon works band by band, so the whole frame is never
// in memory.
import { writeFile } from 'node:fs/promises';

import type { NativePartRewrite } from '../../../typings/exr';
import { checkChoice } from '../../core/check';
import { type OutputFileOptions, withOutputFile } from '../../core/files';
import { checkPixelLimit } from '../../core/image';
import { runJob } from '../../core/job';
import { warn, type WarningOptions } from '../../core/task';
import { channelsAttribute, compressionAttribute, serializeAttributes } from '../../io/exr-header';
import { ABILITIES } from '../../io/formats';
import { withPathInErrors, type OpenedImage } from '../../io/probe';
import { DATA } from '../../space/catalog';
import type { Transform, TransformOptions } from '../../transform';
import { normalizeTransform } from '../../transform/normalize';
import { createRequest } from '../../transform/resolve';
import { spaceAfter } from '../../transform/spaces/carry';
import { checkDomain } from '../lut-domain';
import type { PartGrade, StillGrade, StillSettings } from '../still';
import { attributesOfExtracted, carryAttributes, type Retagging } from './attributes';
import { arrangeChannels, type ChannelSettings, type LayerWork, type OutputChannel } from './channels';
import { chooseCompression, isDwa } from './compression';
import { compileForLayers } from './programs';
import { gradeWholeLayer } from './regrain';
import { assignRoles, colorOfPart, type LayerRole, type OpenedExr } from './roles';
import { type CompiledPartGrade, retagExtracted, retagParts } from './tags';

type Job = StillSettings & StillGrade;

/**
 * Plans the layers for a job that has only a transform. A conversion applies to every colour layer, and a correction
 * only to the finished pictures.
 */
async function gradeWithoutPlan(
  exr: OpenedExr,
  roles: LayerRole[],
  { transform }: Job,
  options: TransformOptions,
): Promise<PartGrade[]> {
  const { config } = await createRequest(transform, options);
  const after = await spaceAfter(normalizeTransform(transform), config, options);
  const colorParts = [...new Set(roles.flatMap(({ layer, isData }) => (isData ? [] : layer.part)))];
  if (colorParts.length === 0) return [{ parts: [exr.layer.part], transform: [], space: DATA, keepsTags: false }];
  if (after !== 'unchanged')
    return [{ parts: colorParts, transform: [transform].flat(), space: after, keepsTags: false }];
  return [...new Set([exr.layer.part, ...colorParts])].map((part) => {
    return { parts: [part], transform: [], space: colorOfPart(exr, part).tagged, keepsTags: true };
  });
}

function channelSettings({ layer, depth, half, alpha, domainCheck }: Job): ChannelSettings {
  if (depth !== undefined) checkChoice('depth for exr', depth, ABILITIES.exr.depths);
  const type = half ? 'half' : 'float';
  return {
    isExtracted: layer !== undefined,
    type: (half ?? depth) === undefined ? undefined : type,
    keepsPremultiplied: alpha === 'keep',
    samplesMain: domainCheck !== undefined,
  };
}

function isAsStored({ origin, storedName, type }: OutputChannel): boolean {
  return origin?.storedName === storedName && origin.type === type;
}

interface PartRequest {
  index: number;
  layers: LayerWork[];
  tags: Retagging;
  losesChromaticities: boolean;
}

/** Its warnings name no file, so that a sequence gives each of them once. */
function rewritePart({ parts }: OpenedExr, request: PartRequest, job: Job, options: WarningOptions): NativePartRewrite {
  const { index, layers, tags, losesChromaticities } = request;
  const part = parts[index]!;
  const settings = channelSettings(job);
  const { channels, edits, expandsChroma } = arrangeChannels(parts, index, layers, settings);
  if (expandsChroma) warn(options, 'luminance and chroma channels are written as R, G and B');

  const wanted = part.isDeep ? part.compression : (job.compression ?? part.compression);
  const keepsChannels = channels.length === part.channelList.length && channels.every(isAsStored);
  const isCopied = edits.length === 0 && keepsChannels && wanted === part.compression;
  const { method, exact, spoiled } = chooseCompression(isCopied ? [] : channels, wanted, part.compression);
  if (spoiled) {
    const name = (spoiled.origin ?? spoiled).storedName;
    warn(options, `${wanted} would change the data in the channel ${name}, so its part is compressed with zip`);
  }

  const given = settings.isExtracted
    ? attributesOfExtracted(parts, index, keepsChannels)
    : [...part.attributes.values()];
  const { attributes, dropped } = carryAttributes(given, {
    tags,
    changesPixels: !isCopied,
    changesStorage: !keepsChannels || method !== part.compression,
    losesChromaticities,
  });
  for (const name of dropped) warn(options, `the EXR attribute ${name} is left out, since it no longer applies`);
  attributes.set('channels', channelsAttribute(channels));
  attributes.set('compression', compressionAttribute(method));
  if (isDwa(part.compression) && !isDwa(method)) attributes.delete('dwaCompressionLevel');
  return {
    source: index,
    header: serializeAttributes(attributes.values()),
    channels: channels.map((channel) => ({
      origin: channel.origin ? part.channelList.indexOf(channel.origin) : -1,
      isExact: exact.has(channel),
    })),
    edits,
    // Only ZIP has an effort setting. Recompressing a copied part with a lossy method would change it.
    isSmall: job.effort === 'small' && method.startsWith('zip') && !part.isDeep,
  };
}

async function planRewrite(opened: OpenedImage, job: Job, options: TransformOptions): Promise<NativePartRewrite[]> {
  const exr = opened.exr!;
  const roles = assignRoles(exr, job);
  const pictureProgram = await compileForLayers(job.transform, options);
  const grades: CompiledPartGrade[] = [];
  for (const grade of job.partGrades ?? (await gradeWithoutPlan(exr, roles, job, options)))
    grades.push({ ...grade, program: await compileForLayers(grade.transform, options) });
  const work = roles.map((role): LayerWork => {
    if (role.isPicture) return { ...role, program: pictureProgram };
    if (role.isData) return role;
    return { ...role, program: grades.find(({ parts }) => parts.includes(role.layer.part))?.program };
  });
  for (const each of work) {
    if (job.regrainAt !== undefined && each.isPicture && !each.isData)
      each.graded = await gradeWholeLayer(opened, each.layer, job, options);
  }

  if (job.layer !== undefined) {
    const tags = retagExtracted(exr, grades);
    return [rewritePart(exr, { index: exr.layer.part, layers: work, tags, losesChromaticities: false }, job, options)];
  }
  const allTags = retagParts(exr, grades, options);
  return allTags.map((tags, index) => {
    const layers = work.filter(({ layer }) => layer.part === index);
    return rewritePart(exr, { index, layers, tags, losesChromaticities: !allTags[0]!.keepsOld }, job, options);
  });
}

/** A local grade and a queue's workers both call this, so they give the same bytes. */
export async function finishPlate(
  output: string,
  opened: OpenedImage,
  job: Job,
  options: TransformOptions & OutputFileOptions,
): Promise<void> {
  const { source, file, info, exr } = opened;
  const quietly = { ...options, onProgress: undefined };
  const parts = await withPathInErrors(source, () => {
    checkPixelLimit(info.width, info.height, job.maxPixels);
    // A small picture may have a large overscan, whatever the limit.
    const limit = job.maxPixels === undefined ? undefined : Math.max(job.maxPixels, 4096 * 4096);
    const read = job.layer === undefined ? exr!.parts : [exr!.parts[exr!.layer.part]!];
    for (const { dataWindow } of read) checkPixelLimit(dataWindow.width, dataWindow.height, limit);
    return planRewrite(opened, job, quietly);
  });
  const data = await withOutputFile(output, options, async (temporary) => {
    await writeFile(temporary, '', { flag: 'wx' });
    const request = { path: file.path, bytes: file.bytes, output: temporary, parts };
    return withPathInErrors(source, () => runJob('rewriteExr', request, options));
  });
  if (!job.domainCheck || data.length === 0) return;
  const sample = { data, width: data.length / 3, height: 1, channels: 3 as const };
  await checkDomain(sample, job.transform as Transform[], job.domainCheck, quietly);
}
