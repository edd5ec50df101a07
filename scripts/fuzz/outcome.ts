export interface Outcome {
  inputs: number;
  /** Each is saved in the target's `findings` folder. */
  findings: number;
}
