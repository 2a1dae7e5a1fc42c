// Cuts the recording in a request's body, and sends the result while the rest is still arriving.
// node examples/http-server.mjs 8080
// curl --fail-with-body -T talk.mkv 'http://127.0.0.1:8080/?format=mp4' -o short.mp4
// The body must need no seeking, and the client must read the response while it sends, as curl does.
import { createServer } from 'node:http';
import { removeSilence } from '@hushcut/core';

const CONTENT_TYPES = new Map([
  ['mp4', 'video/mp4'],
  ['mkv', 'video/x-matroska'],
  ['webm', 'video/webm'],
  ['ts', 'video/mp2t'],
  ['mp3', 'audio/mpeg'],
  ['opus', 'audio/ogg'],
  ['wav', 'audio/wav'],
]);
const CLIENT_FAULTS = /^(INVALID_OPTION|NOT_MEDIA|NO_AUDIO|ALL_SILENT|LIMIT_EXCEEDED|INPUT_\w+)$/;

const server = createServer(async (request, response) => {
  const format = new URLSearchParams(request.url.split('?')[1]).get('format') ?? 'mp4';
  const clientLeft = new AbortController();
  response.on('close', () => clientLeft.abort());
  // Headers are only sent with the first byte of output.
  response.setHeader('content-type', CONTENT_TYPES.get(format) ?? 'application/octet-stream');
  try {
    await removeSilence({ input: request, output: response, format, signal: clientLeft.signal });
  } catch (error) {
    console.error(error.message);
    // Too late for a status: hushcut has broken the connection, so the client cannot take the part for the whole.
    if (response.headersSent) return;
    const isClientFault = CLIENT_FAULTS.test(error.code);
    response.writeHead(isClientFault ? 422 : 500, { 'content-type': 'text/plain; charset=utf-8' });
    response.end(isClientFault ? `${error.code}: ${error.message}\n` : 'The server failed.\n');
    // Drops the rest of the body, as some clients read no answer until they have sent it all.
    request.resume();
  }
});

// By default, Node gives a request five minutes to arrive.
server.requestTimeout = 0;
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
