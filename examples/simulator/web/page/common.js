"use strict";
// What every part of the page uses. Text only ever becomes text nodes, never markup.
/* exported api, byId, element, hex, sentence, setChildren, setText */

const REQUEST_LIMIT_MS = 5000;

const byId = (id) => document.getElementById(id);

const hex = (value) => value.toString(16).toUpperCase().padStart(4, "0");

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

// These two leave what has not changed alone, so that it can be selected and is not read out again.
function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

function setChildren(parent, children) {
  children.forEach((child, position) => {
    const old = parent.children[position];
    if (!old) {
      parent.append(child);
    } else if (!old.isEqualNode(child)) {
      old.replaceWith(child);
    }
  });
  while (parent.children.length > children.length) {
    parent.lastChild.remove();
  }
}

// Returns the reply, or throws an Error whose message is the reason.
async function api(method, path, body) {
  let response, reply;
  try {
    // With the origin spelled out, a password in the page's address does not get in the way.
    response = await fetch(`${location.origin}/api/${path}`, {
      method,
      headers: body ? { "Content-Type": "application/json" } : {},
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(method === "POST" ? 6 * REQUEST_LIMIT_MS : REQUEST_LIMIT_MS),
    });
    reply = await response.json();
  } catch {
    throw new Error("the simulator does not answer");
  }
  if (!response.ok) {
    throw new Error(reply.error);
  }
  return reply;
}

const sentence = (reason) => `${reason[0].toUpperCase()}${reason.slice(1)}.`;
