// Finds a result's link, picture, price and second line among its fields.

/** The fields that serve each part of a result, unless the page names one. */
const USUAL_FIELDS = {
  url: ["url", "link", "permalink"],
  image: ["image", "image_link", "image_url", "picture", "thumbnail"],
  price: ["price"],
  detail: ["page"],
};

/**
 * A stored value as an http or https address. Any other kind could run a script.
 * @param {string} value
 */
function webAddress(value) {
  try {
    const url = new URL(value, document.baseURI);
    return value && ["http:", "https:"].includes(url.protocol) ? url.href : "";
  } catch {
    return "";
  }
}

/** @type {(result: Hit, setting: Settings) => { href: string, src: string, detail: string, price: string }} */
export function partsOf(result, setting) {
  const fields = new Map(Object.entries(result.fields).map(([name, value]) => [name.toLowerCase(), value]));
  /** @param {keyof typeof USUAL_FIELDS} part */
  function stored(part) {
    const name = setting(`${part}-field`) ?? USUAL_FIELDS[part].find((usual) => fields.has(usual)) ?? "";
    return fields.get(name.toLowerCase()) ?? "";
  }
  return { href: webAddress(stored("url")), src: webAddress(stored("image")), detail: stored("detail"), price: stored("price") };
}
