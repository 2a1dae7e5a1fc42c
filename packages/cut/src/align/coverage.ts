/** The time that a track's packets cover, and the gaps between them. */
export class Coverage {
  startFlicks = 0;
  endFlicks = 0;
  /** How long the longest packet lasts. */
  packetFlicks = 0;
  gapCount = 0;
  firstGapFlicks: number | undefined;
  #gapFlicks = 0;

  /** Packets that come early make up for those that come late, so jitter adds up to nothing. */
  get gapFlicks(): number {
    return Math.max(0, this.#gapFlicks);
  }

  /** Call in display order. */
  add(startFlicks: number, lengthFlicks: number): void {
    if (this.packetFlicks === 0) this.startFlicks = this.endFlicks = startFlicks;
    const gapFlicks = startFlicks - this.endFlicks;
    this.#gapFlicks += gapFlicks;
    if (gapFlicks > Math.max(lengthFlicks, this.packetFlicks) / 2) {
      this.gapCount++;
      this.firstGapFlicks ??= this.endFlicks;
    }
    this.endFlicks = startFlicks + lengthFlicks;
    this.packetFlicks = Math.max(this.packetFlicks, lengthFlicks);
  }
}
