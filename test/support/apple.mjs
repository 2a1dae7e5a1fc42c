/**
 * x265's names for the coding tools in an iPhone's SPS and PPS, and for its GOP: mini-GOPs of four, two references, no
 * temporal motion vectors, and a CRA with three RASL pictures every 32.
 */
export const APPLE_X265 = [
  'ctu=32:min-cu-size=8:max-tu-size=32:tu-inter-depth=2:tu-intra-depth=1:rect=0:amp=0:sao=1:scaling-list=default',
  'strong-intra-smoothing=0:signhide=0:weightp=0:wpp=1:log2-max-poc-lsb=11:temporal-mvp=0',
  'bframes=3:b-adapt=0:b-pyramid=1:ref=2:open-gop=1:keyint=32:min-keyint=32:scenecut=0',
].join(':');
