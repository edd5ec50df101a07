const { contextBridge, ipcRenderer } = require('electron');

contextBridge.exposeInMainWorld('engine', {
  openPicture: () => ipcRenderer.invoke('open-picture'),
  listViews: () => ipcRenderer.invoke('list-views'),
  createShader: (view) => ipcRenderer.invoke('create-shader', view),
});
