// The tests start Node thousands of times, and extra certificates would have it read its whole store at each start.
// Only npm talks to another machine, so the test that runs npm gives them back to it.
export default function setup(project) {
  project.provide("extraCertificates", process.env.NODE_EXTRA_CA_CERTS);
  delete process.env.NODE_EXTRA_CA_CERTS;
}
