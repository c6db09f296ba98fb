export { RangeTable } from "./range-table.ts";
export { defineReport, type ReportSettings, type ReportStep } from "./settings.ts";
