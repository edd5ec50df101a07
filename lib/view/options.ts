import type { GradeFilesOptions } from '../grade';

type FileOptions = 'match' | 'chart' | 'cdl' | 'lut' | 'transform' | 'config';

/**
 * A viewer takes the options of `gradeFiles`, with files given by their paths. It writes nothing: `output` and the options for
 * storing go into the command that the page offers, and `export` names the LUT that it downloads.
 */
export interface ViewerOptions extends Omit<
  GradeFilesOptions,
  FileOptions | 'queue' | 'queueName' | 'onFile' | 'onProgress'
> {
  match?: string;
  chart?: string;
  cdl?: string;
  lut?: string | readonly string[];
  transform?: string;
  config?: string;
  /** The port on 127.0.0.1 to listen on. The default is any free one. */
  port?: number;
  /** Opens the page in the default browser. The default is false. */
  open?: boolean;
}

export interface Viewer {
  /** The page's address. It holds the secret token that every request needs. */
  url: string;
  /** Stops the server. Aborting the `signal` does the same. */
  close(): Promise<void>;
}
