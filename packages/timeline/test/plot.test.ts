import { expect, test } from 'vitest';
import { LevelPlot } from '../src/index.js';

const element = (svg, id) => svg.split('\n').find((line) => line.includes(`id="${id}"`));

// The drawing spans x 70 to 1170, and y 60 (0 dB) to 360 (-100 dB).
test('draws the level, the threshold and the cuts in their places', () => {
  const plot = new LevelPlot();
  plot.add([...Array(500).fill(-20), ...Array(500).fill(-Infinity)]);
  const keep = [
    { start: 0, end: 5 },
    { start: 9, end: 10, speed: 4 },
  ];
  const svg = plot.toSvg({ cutList: { version: 1, duration: 10, keep }, thresholdDb: -50 });
  expect(element(svg, 'highDb')).toContain('V120H620V360');
  expect(element(svg, 'threshold')).toContain('M70 210h1100');
  expect(element(svg, 'cut')).toContain('x="620" y="60" width="440"');
  expect(element(svg, 'sped')).toContain('x="1060" y="60" width="110"');
});

test('three hours with 10,000 cuts make a small file that still shows one click', () => {
  const plot = new LevelPlot();
  const second = Array(100).fill(-60);
  for (let index = 0; index < 10_000; index++) plot.add(index === 777 ? second.with(3, -10) : second);
  const keep = Array.from({ length: 10_000 }, (_, start) => ({ start, end: start + 0.5 }));
  const svg = plot.toSvg({ cutList: { version: 1, keep }, thresholdDb: -50 });
  expect(svg.length).toBeLessThan(200_000);
  expect(element(svg, 'highDb').match(/V90H/g)).toHaveLength(1);
});

test('a title stays text, even with nothing to draw', () => {
  const svg = new LevelPlot().toSvg({ cutList: { version: 1, keep: [] }, thresholdDb: -50, title: '<b>&\x01' });
  expect(svg).toContain('<title>&#60;b&#62;&#38;\uFFFD</title>');
  expect(svg).not.toMatch(/<b>|NaN/);
});
