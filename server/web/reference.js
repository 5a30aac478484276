// The API's reference, drawn from its OpenAPI description.
import { get } from "./api.js";
import { badge, card, fill, h, table } from "./dom.js";

/** @typedef {Record<string, any>} Described Any object of the description. */

/**
 * Text between backticks is code.
 * @param {string} text
 */
function prose(text = "") {
  return h("span", {}, ...text.split("`").map((piece, k) => (k % 2 ? h("code", {}, piece) : piece)));
}

/** @param {Described} schema @returns {Node} */
function typeOf(schema) {
  if (schema.$ref) return h("a", { href: `#${schema.$ref.split("/").pop()}` }, schema.$ref.split("/").pop());
  /** @type {Described[]|undefined} */
  const choices = schema.oneOf || schema.anyOf;
  if (choices) return h("span", {}, ...choices.flatMap((choice, k) => [k > 0 && " or ", typeOf(choice)]));
  if (schema.const || schema.enum)
    return h("code", {}, (schema.enum || [schema.const]).map(JSON.stringify).join(" | "));
  if (schema.items) return h("span", {}, "[", typeOf(schema.items), "]");
  if (schema.properties) return h("code", {}, `{${Object.keys(schema.properties).join(", ")}}`);
  return h("span", {}, [schema.type].flat().join(" or "));
}

/** @param {Described} schema @param {string} [description] */
function meaning(schema, description = schema.description) {
  return prose(`${description || ""}${"default" in schema ? ` Default \`${schema.default}\`.` : ""}`);
}

/** @param {unknown} value */
function example(value) {
  return h(
    "details",
    {},
    h("summary", {}, "Example"),
    h("pre", { tabindex: 0 }, JSON.stringify(value, null, 2)),
  );
}

/** @param {Described} api @param {string} title @param {Described} operation */
function operationCard(api, title, operation) {
  const resolve = (/** @type {Described} */ item) =>
    item.$ref
      ? item.$ref
          .split("/")
          .slice(1)
          .reduce((/** @type {Described} */ part, /** @type {string} */ key) => part[key], api)
      : item;
  /** @type {Described[]} */
  const parameters = (operation.parameters || []).map(resolve);
  const body = operation.requestBody && operation.requestBody.content["application/json"];
  const answers = Object.entries(operation.responses).map(([status, item]) => {
    const { description, content = {} } = resolve(item);
    return [
      badge(status),
      h(
        "span",
        {},
        ...Object.entries(content).map(([media, { schema }]) =>
          h("div", {}, media.endsWith("json") ? typeOf(schema) : media),
        ),
      ),
      prose(description),
    ];
  });
  return h(
    "details",
    { class: "card" },
    h("summary", {}, h("code", {}, title), ` ${operation.summary}`),
    h("p", {}, prose(operation.description)),
    parameters.length > 0 &&
      table(
        ["Parameter", "Type", "Meaning"],
        parameters.map((each) => [
          `${each.name} (${each.in})`,
          typeOf(each.schema),
          meaning(each.schema, each.description),
        ]),
      ),
    body && h("p", {}, "Body: ", typeOf(body.schema)),
    ...Object.values((body && body.examples) || {}).map(({ value }) => example(value)),
    table(["Answer", "Body", "Meaning"], answers),
  );
}

/** @param {string} name @param {Described} schema */
function schemaCard(name, schema) {
  const fields = Object.entries(schema.properties || {}).map(([key, property]) => [
    h("code", {}, key + ((schema.required || []).includes(key) ? " *" : "")),
    typeOf(property),
    meaning(property),
  ]);
  const section = card(
    name,
    h("p", {}, prose(schema.description)),
    fields.length ? table(["Field", "Type", "Meaning"], fields) : typeOf(schema),
    ...(schema.examples || []).map(example),
  );
  section.id = name;
  return section;
}

get("openapi.json").then((api) =>
  fill(
    /** @type {HTMLElement} */ (document.querySelector("main")),
    h("h1", {}, "The API"),
    h(
      "p",
      { class: "lead" },
      api.info.description,
      " For a generator, use ",
      h("a", { href: "openapi.json" }, "openapi.json"),
      ".",
    ),
    ...Object.entries(api.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) =>
        operationCard(api, `${method.toUpperCase()} ${path}`, operation),
      ),
    ),
    h("h1", {}, "Schemas"),
    h("p", { class: "soft" }, "A field marked * is required."),
    ...Object.entries(api.components.schemas).map(([name, schema]) => schemaCard(name, schema)),
  ),
);
