import { defineReport } from "xe-configure";

// A fresh directory each night, so that every file is compiled and gives its warnings again.
const build = "build/nightly";

export default defineReport({
  steps: [
    {
      name: "configure",
      run: `rm -rf ${build} && mkdir -p ${build} && cd ${build} && node ../../dist/xe-configure.js --srcdir=../..`,
      timeout: 300,
    },
    { name: "make", run: `make -C ${build}`, timeout: 600 },
    { name: "check", run: `make -C ${build} check`, timeout: 600 },
  ],
  installation: `${build}/Installation`,
  // With `to: "list@example.org"` the report is mailed as well as printed.
  mailOn: "change",
});
