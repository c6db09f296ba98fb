import { defineReport } from "xe-configure";

export default defineReport({
  steps: [
    { name: "configure", run: "node dist/xe-configure.js", timeout: 300 },
    // From clean, so that every file is compiled and gives its warnings again.
    { name: "make", run: "make -s clean && make", timeout: 600 },
    { name: "check", run: "make check", timeout: 600 },
  ],
  // With `to: "list@example.org"` the report is mailed as well as printed.
  mailOn: "change",
});
