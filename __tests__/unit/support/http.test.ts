import { expect, it } from 'vitest';
import { isWebPage } from '../../../src/support/http/messages.js';
import { splitUrl } from '../../../src/support/http/urls.js';

it.each([
  ['<!DOCTYPE html><html>', true],
  ['\n<!-- a -> b --><!-- c -->\n<HTML lang="en">', true],
  ['<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml">', true],
  ['<head><title>502</title>', true],
  ['<h1>Bad Gateway</h1>', true],
  ['<!-- <html> --><Patient xmlns="http://hl7.org/fhir">', false],
  ['<Basic xmlns="http://hl7.org/fhir">', false],
  ['{"div":"<div>text</div>"}', false],
  ['', false],
])('%j is a web page: %s', (body, isPage) => expect(isWebPage(body)).toBe(isPage));

it.each([
  ['http://a.test/b?c=?#d?e', { path: 'http://a.test/b', query: 'c=?' }],
  ['<SECRET:url>/Patient#x?y', { path: '<SECRET:url>/Patient', query: undefined }],
  ['Patient?', { path: 'Patient', query: '' }],
])('splits %s', (url, parts) => expect(splitUrl(url)).toEqual(parts));
