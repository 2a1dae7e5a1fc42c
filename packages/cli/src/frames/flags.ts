export interface FramesFlags {
  count?: number;
  indices?: number[];
  /** Seconds. */
  every?: number;
  cuts?: string;
  output: string;
  format?: 'png' | 'jpg' | 'jpeg';
  size?: { shorterSide: number } | { width: number; height: number };
  columns?: number;
  overwrite?: boolean;
}
