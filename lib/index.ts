export * from './color';
export * from './compare';
export * from './core';
export * from './io';
export * from './match';
export * from './transform';
export * from './video';
