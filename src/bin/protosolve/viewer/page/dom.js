// Small helpers for building the page. Strings become text nodes, so a name is never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A number with no more digits than a reader wants. */
export const short = (value, digits = 6) => String(Number(value.toPrecision(digits)));
