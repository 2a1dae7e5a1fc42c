// A changelog says what users gain, so it leaves out the commit hashes and dependency bumps of the default format.
module.exports = {
  getReleaseLine: async ({ summary }) => `- ${summary.replaceAll('\n', '\n  ')}`,
  getDependencyReleaseLine: async () => '',
};
