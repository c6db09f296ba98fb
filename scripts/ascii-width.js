// Stands in for string-width, whose tables of Unicode take longer to load than all of yargs. The help is in ASCII.
export default function width(text) {
  return text.length;
}
