/** Asks for a row over REST, as a frontend would. */
import { fromJson, toJson } from '@bufbuild/protobuf';
import { expect } from 'vitest';
import { routesOf } from '../../../src/codec/options.js';
import { methodAt } from '../../../src/codec/registry.js';

/** A node takes some enums by their numbers alone. */
const AS_PARAMS = { useProtoFieldName: true, enumAsInteger: true };

const pairsIn = (json, prefix = '') =>
  Object.entries(json).flatMap(([name, value]) =>
    typeof value === 'object' && !Array.isArray(value)
      ? pairsIn(value, `${prefix}${name}.`)
      : [value].flat().map((each) => [prefix + name, String(each)]),
  );

function urlFor(template, { input }, request) {
  const params = new URLSearchParams(pairsIn(toJson(input, fromJson(input, request), AS_PARAMS)));
  let isWhole = true;
  const path = template.replace(/\{([\w.]+).*?\}/g, (_, name) => {
    const text = params.getAll(name).join(',');
    params.delete(name);
    isWhole &&= text !== '';
    return text.split('/').map(encodeURIComponent).join('/');
  });
  return isWhole ? [`${path}?${params}`] : [];
}

/** The request on each route that any version has for its method. With a part of the path left empty, it is another route. */
export const urlsOf = (path, request) =>
  routesOf(methodAt(path)).flatMap(({ template }) => urlFor(template, methodAt(path), request));

export async function replyOf(ask, url, height, init = {}) {
  const response = await ask(url, { ...init, headers: height ? { 'x-cosmos-block-height': String(height) } : {} });
  return { http: response.status, json: await response.json(), headers: response.headers };
}

/** What `ours` has of the fields that `own` has. An older node does not write the fields that later versions added. */
export function knownTo(own, ours) {
  if (Array.isArray(own) && Array.isArray(ours)) return ours.map((each, index) => knownTo(own[index], each));
  if (!own || !ours || typeof own !== 'object' || typeof ours !== 'object') return ours;
  return Object.fromEntries(Object.keys(own).map((name) => [name, knownTo(own[name], ours[name])]));
}

/** The SDK that the descriptors are taken from. */
export const PINNED_SDK = 54;

/** Go's libraries say in their own words where an address or a hash goes wrong. */
const withoutParserDetail = (json) =>
  json.message ? { ...json, message: json.message.replace(/(decoding bech32 failed|hash: , error).*/, '$1') } : json;

export function expectSameReply(ours, own, sdk, url) {
  expect(
    { http: ours.http, code: ours.json.code },
    `${url}: we say "${ours.json.message}", the node "${own.json.message}"`,
  ).toEqual({
    http: own.http,
    code: own.json.code,
  });
  if (sdk >= PINNED_SDK) expect(withoutParserDetail(ours.json), url).toEqual(withoutParserDetail(own.json));
  else if (own.http === 200) expect(knownTo(own.json, ours.json), url).toEqual(own.json);
}
