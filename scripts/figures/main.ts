// Draws the pictures in docs/images with the product itself. Arguments pick some by name.
import { drawAnalysis } from './analysis';
import { drawBarcodes } from './barcodes';
import { drawCards } from './cards';
import { drawGrading } from './grading';
import { drawMatching, drawSmoothing } from './matching';
import { drawReport } from './report';
import { drawSim } from './sim';
import { drawViewer } from './viewer';

const FIGURES: Record<string, () => Promise<void>> = {
  analysis: drawAnalysis,
  grading: drawGrading,
  matching: drawMatching,
  smoothing: drawSmoothing,
  barcodes: drawBarcodes,
  cards: drawCards,
  report: drawReport,
  sim: drawSim,
  viewer: drawViewer,
};

async function main(names: string[]): Promise<void> {
  for (const [name, draw] of Object.entries(FIGURES)) if (names.length === 0 || names.includes(name)) await draw();
}

delete process.env.OCIO;
void main(process.argv.slice(2));
