export * from './analysis';
export * from './color';
export * from './core';
export * from './io';
export * from './match';
export * from './transform';
