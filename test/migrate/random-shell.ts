// Random shell scripts that always end, and print all that they leave behind.
import fc from "fast-check";

const one = fc.constantFrom;
const made = (text, ...parts) => fc.tuple(...parts).map((values) => text(...values));
const several = (item, most, separator) =>
  fc.array(item, { minLength: 1, maxLength: most }).map((items) => items.join(separator));

const name = one("a", "b", "c", "flag");
const plain = one("yes", "no", "x1", "a-b.c", "3", "12", "/usr/lib", "one.c");
const literal = fc.oneof(
  plain,
  one("''", "'two words'", "' padded '", '"it\'s"', "'*.c'", "a:b::c", "'$a'", "a\\ b", "'q\"t'", "'`'"),
);
const pattern = one(
  "yes",
  "no|x1",
  "*",
  "*.c",
  "a*",
  "*b*",
  "[a-c]*",
  "[!y]*",
  "''",
  "?",
  '"$a"',
  '*"$b"*',
  "$c",
  "*/*",
  "'*.c'",
);
const filter = one(
  ...[
    "sed 's/a/X/'",
    "sed -e 's/[a-c]/<&>/g' -e 's/^ //'",
    "sed 's,.*/,,'",
    "sed 's/\\(.\\)\\(.\\)/\\2\\1/'",
    "sed 's/x*$/!/'",
  ],
  ...[
    "sed 's/o\\{1,\\}/$/;s/[[:digit:]]//g'",
    "sed y/ab/AB/",
    "tr a-z A-Z",
    "tr -d ' '",
    "cut -d: -f2",
    "sed 1q",
    "grep e",
    "wc -c",
  ],
);
const variable = made(
  (each, form, other) => form.replaceAll("N", each).replace("W", () => other),
  name,
  one(
    "$N",
    "$N",
    "${N}",
    "${N-W}",
    "${N:-W}",
    "${N+W}",
    "${N:+W}",
    "${N:=W}",
    "${N#*[.:/]}",
    "${N%%?.*}",
    "${#N}",
    "$1",
    "$#",
  ),
  fc.oneof(plain, one("$b", '"$c"', '"p q"')),
);
const substitution = fc.oneof(
  made((value, stage) => `$(echo ${value} | ${stage})`, one('"$a"', "$b", "x$c y"), filter),
  one(
    '`basename "x$a"`',
    '$(dirname "/$b")',
    "$((n * 2 + 7 / 2))",
    "$(expr \"x$a\" : 'x\\(.\\)')",
    "$(printf '%s-%s' \"$a\" b)",
  ),
);
const piece = fc.oneof(
  literal,
  variable,
  substitution,
  made((inner) => `"${inner}"`, fc.oneof(variable, substitution, one("$@", "$a $b"))),
);
const word = several(piece, 2, "");
const words = several(word, 3, " ");

const comparison = fc.oneof(
  made(
    (left, operator, right) => `${left} ${operator} ${right}`,
    one('"$a"', "$b", "x$c", '"x$flag"', "$flag"),
    one("=", "!="),
    fc.oneof(plain, one("xyes", '"$b"', "x")),
  ),
  made(
    (operator, value) => `${operator} ${value}`,
    one("-n", "-z", "-f", "-d", "! -z"),
    one('"$a"', "$flag", '"${b+set}"', "one.c"),
  ),
  one('"$a"', "$n -gt 1", '"$n" -eq 0', '"${c+set}" = set', "${a+y}"),
);
const test = fc.oneof(
  made((inner) => `test ${inner}`, comparison),
  made(
    (left, joint, right) => `[ ${left} ${joint} ${right} ]`,
    one('"x$a" = xyes', '-n "$b"'),
    one("-a", "-o"),
    one('! -f "$c"', '\\( "x$b" != xno -o -d . \\)'),
  ),
  one(
    "true",
    "false",
    'echo "$a" | grep e >/dev/null',
    'expr "x$b" : xa >/dev/null',
    "${a+false} :",
    "f",
    "f yes",
    "(exit 3)",
    "ls nothing 2>/dev/null",
  ),
);

const simple = fc.oneof(
  { weight: 4, arbitrary: made((each, value) => `${each}=${value}`, one("a", "b", "c"), word) },
  { weight: 3, arbitrary: made((list) => `echo = ${list}`, words) },
  { weight: 2, arbitrary: test },
  made((list) => `printf '<%s>' ${list}; echo`, words),
  made((list) => `set x ${list}; shift`, words),
  made((list) => `f ${list}`, words),
  made((each, value) => `${each}="$${each} ${value}"`, one("a", "b"), plain),
  made((each) => `unset ${each}`, name),
  one(
    ...[
      "flag=yes",
      "flag=no",
      "flag=",
      "n=$((n + 1))",
      ": ${c=late}",
      'eval "v_$flag=\\$a"; echo "$v_yes|$v_"',
      'eval "b=\\$$which"',
    ],
    ...[
      '(a=inner; echo "$a")',
      'echo "$b" >out; c=`cat out`',
      "c=$(false) || echo failed",
      "export b; sh -c 'echo \"[$b]\"'",
    ],
    ...[
      'cat <<END\n[$a] \\$b "$c"\nEND',
      'saved=$IFS; IFS=:; for p in $a x$b; do echo "($p)"; done; IFS=$saved',
      'false; echo "$?"',
      'f no; echo "$?"',
    ],
  ),
);

const { list } = fc.letrec((tie) => ({
  list: several(tie("command"), 3, "\n"),
  body: made(
    (commands, guard, jump) => `${commands}\n${jump && `${guard} && ${jump}`}\necho round`,
    tie("list"),
    test,
    one("", "break", "continue"),
  ),
  condition: fc.oneof(
    test,
    made(
      (left, joint, right) => `${left} ${joint} ${right}`,
      test,
      one("&&", "||", "&& !", "; "),
      fc.oneof(test, one("b=set", "{ c=1; false; }")),
    ),
  ),
  command: fc.oneof(
    { maxDepth: 3, depthSize: "small" },
    simple,
    simple,
    made(
      (condition, yes, no) => `if ${condition}; then\n${yes}\nelse\n${no}\nfi`,
      tie("condition"),
      tie("list"),
      tie("list"),
    ),
    made(
      (first, yes, second) => `if ${first}; then\n${yes}\nelif ${second}; then echo other; fi`,
      tie("condition"),
      tie("list"),
      tie("condition"),
    ),
    made(
      (condition, joint, rest) => `{ ${condition}; } ${joint} {\n${rest}\n} || echo neither`,
      tie("condition"),
      one("&&", "||"),
      tie("list"),
    ),
    made(
      (subject, first, yes, second) => `case ${subject} in\n${first})\n${yes}\n;;\n${second}) echo second ;;\nesac`,
      word,
      pattern,
      tie("list"),
      pattern,
    ),
    made((items, body) => `for c in ${items}; do\n${body}\ndone`, words, tie("body")),
    made((body) => `for i in 1 2; do for j in 1 2; do\n${body}\ntest $j = 1 && continue 2\ndone; done`, tie("list")),
    one('while test $# -gt 0; do echo "+$1"; shift; done', "until test $n -ge 2; do n=$((n + 1)); done"),
  ),
}));

const START = 'n=0; which=a; a=yes; b="one two"\nf() { echo "f:$#:$1"; test "x$1" = xno && return 2; test -n "$1"; }\n';
const END = '\necho "${a-unset}|${b-unset}|${c-unset}|${flag-unset}|$n|$#"\n';

export const script = list.map((commands) => START + commands + END);
