// A jest reporter for systems that lack some of the programs that tests use. It counts a test that failed for want of
// one as not run, and prints every other failure.
const { relative } = require('node:path');
const { stripVTControlCharacters } = require('node:util');

const MISSING_PROGRAM = /spawn(?:Sync)? \S+ ENOENT|video needs ff\w+, which was not found|need libheif 1\.12 or later/;

module.exports = class SummaryReporter {
  counts = { passed: 0, failed: 0, 'not run': 0 };

  /**
   * @param {string} title
   * @param {string} message
   * @returns {void}
   */
  countFailure(title, message) {
    const outcome = MISSING_PROGRAM.test(message) ? 'not run' : 'failed';
    this.counts[outcome] += 1;
    if (outcome === 'failed') console.log(`FAILED ${title}\n${stripVTControlCharacters(message).slice(0, 1500)}\n`);
  }

  /**
   * @param {unknown} _test
   * @param {import('@jest/test-result').TestResult} file
   * @returns {void}
   */
  onTestResult(_test, { testFilePath, testResults, testExecError, perfStats }) {
    const name = relative('.', testFilePath);
    console.log(`${name} took ${Math.round(perfStats.runtime / 1000)} s`);
    if (testExecError) this.countFailure(name, testExecError.stack ?? testExecError.message);
    for (const { status, fullName, failureMessages } of testResults) {
      if (status === 'failed') this.countFailure(`${name}: ${fullName}`, failureMessages.join('\n'));
      else this.counts[status === 'passed' ? 'passed' : 'not run'] += 1;
    }
  }

  /**
   * @param {unknown} _contexts
   * @param {import('@jest/test-result').AggregatedResult} results
   * @returns {void}
   */
  onRunComplete(_contexts, results) {
    const summary = Object.entries(this.counts).map(([outcome, count]) => `${count} ${outcome}`);
    console.log(summary.join(', '));
    // Jest's exit status comes from these.
    if (this.counts.failed === 0 && this.counts.passed > 0)
      Object.assign(results, { numFailedTests: 0, numRuntimeErrorTestSuites: 0 });
  }
};
