// The entry point of the text thread.
import { serve } from '../core/side-thread';
import { checkValueCount, limitConfig } from './config/limits';
import { scanConfig } from './config/scan';
import { readCorrections } from './files/cdl';
import { mendFile } from './files/mend';

export const JOBS = { checkValueCount, limitConfig, mendFile, readCorrections, scanConfig };

serve(JOBS);
