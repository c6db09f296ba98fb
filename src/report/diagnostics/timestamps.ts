const TIME = String.raw`\d\d:\d\d:\d\d(?:[.,]\d+)?`;
const MOMENT = [
  String.raw`\d{4}[-/]\d\d[-/]\d\d[T ]${TIME}(?:Z| ?[+-]\d\d:?\d\d| UTC)?`,
  String.raw`(?:[A-Z][a-z]{2} ){1,2}[ \d]\d ${TIME}(?: \d{4})?`,
  TIME,
].join("|");

const PREFIXES = [
  // GitLab adds the number of the stream, and TeamCity a letter and the step.
  String.raw`\[(?:${MOMENT})\](?:[WEi ]?:\s*\[Step \d+/\d+\])?(?: |$)?`,
  String.raw`(?:${MOMENT})(?: \d\d[OE][ +]|:? |\t|$)`,
  // Seconds since the start, as the Open Build Service and Docker print them.
  String.raw`\[ *\d+(?:\.\d+s?|s)\](?: |$)`,
  String.raw`#\d+ \d+\.\d+(?: |$)`,
  // MSBuild's number for the project.
  String.raw` *\d{1,3}>(?=[^\s&/]|  )`,
].join("|");

const PREFIX = new RegExp(String.raw`^(?:${PREFIXES})+(?:##\[(?:error|warning)\])?`);
const JENKINS_PREFIX = new RegExp(`^${TIME} {1,2}`);

/** Gives the function that takes a CI service's timestamp off a line. It needs a sample of the log. */
export function timestampRemover(sample: string): (line: string) => string {
  // Jenkins puts two spaces after the time, which only the other lines can tell from indentation.
  const isJenkins = new RegExp(`^${TIME} {2}\\S`, "m").test(sample) && !new RegExp(`^${TIME} \\S`, "m").test(sample);
  return (line) => (isJenkins ? line.replace(JENKINS_PREFIX, "") : line).replace(PREFIX, "");
}
