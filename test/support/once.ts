/** Makes a fixture when a test first asks for it, so that running one test makes only its own. */
export function once(make) {
  const made = [];
  return () => {
    if (made.length === 0) made.push(make());
    return made[0];
  };
}
