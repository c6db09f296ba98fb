export { defineReport, RangeTable, type ReportSettings, type ReportStep } from "./report/public.ts";
