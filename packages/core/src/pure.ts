// Everything that needs nothing of Node's, for browsers.
export * from '@hushcut/decide';
