// PDDL for CodeMirror: colours, folding, indentation and completion. It reads loosely, as the text is half written.
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { foldService, indentService, StreamLanguage } from "@codemirror/language";
import type { EditorState, Extension } from "@codemirror/state";

const OPERATORS =
  `define domain problem and or not imply exists forall when either assign increase decrease scale-up
  scale-down minimize maximize total-time`.split(/\s+/);
const TIMES = ["at start", "at end", "over all"];
const SECTIONS = `requirements types constants predicates functions action durative-action derived parameters
  precondition condition duration effect domain objects init goal metric strips typing equality adl fluents
  numeric-fluents durative-actions duration-inequalities negative-preconditions disjunctive-preconditions
  existential-preconditions universal-preconditions quantified-preconditions conditional-effects
  derived-predicates timed-initial-literals action-costs`.split(/\s+/);

const TOKEN = /;[^\n]*|[()]|[^\s();]+/g;
/** How far folding and indentation look for a matching parenthesis. */
const REACH = 60_000;

const language = StreamLanguage.define({
  name: "pddl",
  startState: () => ({ previous: "" }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^;.*/)) return "comment";
    const { previous } = state;
    const timing = previous === "(" && stream.match(/^(at\s+(start|end)(?=\s*(\(|$))|over\s+all\b)/i);
    if (!timing && !stream.match(/^[^\s();]+/)) stream.next();
    const word = (state.previous = stream.current().toLowerCase());
    if (word === "(" || word === ")") return "paren";
    if (word.startsWith(":")) return "keyword";
    if (word.startsWith("?")) return "variableName";
    if (/^-?\d+(\.\d*)?(e[-+]?\d+)?:?$|^\[[\d.]+\]$/.test(word)) return "number";
    if (timing || (previous === "(" && OPERATORS.includes(word))) return "operatorKeyword";
    if (previous === "(" && word === "-") state.previous = "minus";
    if (previous === "-") return "typeName";
    return previous.endsWith("action") && previous.startsWith(":") ? "heading" : null;
  },
  languageData: { commentTokens: { line: ";" }, closeBrackets: { brackets: ["("] }, wordChars: "-_?" },
});

/** The positions of the parentheses that open in a range and are still open at its end. */
function unclosed(state: EditorState, from: number, to: number): number[] {
  const open: number[] = [];
  for (const { 0: token, index } of state.sliceDoc(from, to).matchAll(TOKEN)) {
    if (token === "(") open.push(from + index);
    else if (token === ")") open.pop();
  }
  return open;
}

const folding = foldService.of((state, from, to) => {
  let depth = unclosed(state, from, to).length;
  if (depth === 0) return null;
  for (const { 0: token, index } of state.sliceDoc(to, to + REACH).matchAll(TOKEN)) {
    if (token === "(") depth += 1;
    else if (token === ")" && --depth === 0) return { from: to, to: to + index };
  }
  return null;
});

const indentation = indentService.of(({ state, unit }, position) => {
  const opener = unclosed(state, state.doc.lineAt(Math.max(0, position - REACH)).from, position).at(-1);
  return opener === undefined ? null : state.doc.lineAt(opener).text.search(/\S/) + unit;
});

/** The types, objects, predicates, functions and actions that a text declares. */
function declaredNames(text: string): Completion[] {
  const names: Completion[] = [];
  let [section, previous, depth, sectionDepth] = ["", "", 0, 0];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith(";")) continue;
    const signature = section === ":predicates" || section === ":functions";
    if (token === "(") depth += 1;
    else if (token === ")") section = --depth < sectionDepth ? "" : section;
    else if (previous === "(" && token.startsWith(":"))
      [section, sectionDepth] = [token.toLowerCase(), depth];
    else if (/^:(durative-)?action$/i.test(previous)) names.push({ label: token, detail: "action" });
    else if (signature && previous === "(") names.push({ label: token, detail: section.slice(1, -1) });
    else if (section === ":types" && token !== "-") names.push({ label: token, detail: "type" });
    else if ((section === ":objects" || section === ":constants") && token !== "-" && previous !== "-") {
      names.push({ label: token, detail: "object" });
    }
    previous = token;
  }
  return names;
}

function complete(context: CompletionContext, related: string): CompletionResult | null {
  const word = context.matchBefore(/[^\s();]*/);
  if (
    !word ||
    (word.text === "" && !context.explicit) ||
    /^[-\d]/.test(word.text) ||
    context.matchBefore(/;.*/)
  )
    return null;
  const text = context.state.doc.toString();
  let options: Completion[];
  if (word.text.startsWith("?")) {
    const before = text.slice(0, word.from);
    const action = before.slice(before.lastIndexOf("(:") + 1);
    options = [...new Set(action.match(/\?[^\s();]+/g))].map((label) => ({ label }));
  } else if (word.text.startsWith(":")) {
    options = SECTIONS.map((name) => ({ label: `:${name}` }));
  } else {
    const others = text.slice(0, word.from) + text.slice(word.to);
    options = [
      ...declaredNames(`${others}\n${related}`),
      ...[...OPERATORS, ...TIMES].map((label) => ({ label, boost: -1 })),
    ];
  }
  return { from: word.from, options, validFor: word.text ? /^[^\s();]+$/ : undefined };
}

/** `related` gives the other texts of the task, whose names are offered too. */
export function pddl(related: () => string): Extension {
  const autocomplete = (context: CompletionContext) => complete(context, related());
  return [language, language.data.of({ autocomplete }), folding, indentation];
}
