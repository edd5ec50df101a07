// The main process has the addon. It decodes pictures and makes shaders, and sends both to the window as plain data.
const { join } = require('node:path');

const { app, BrowserWindow, dialog, ipcMain } = require('electron');
const { createShader, gradeImage, loadConfig } = require('tristim');

// Every picture is brought to one scene-linear space, so a shader does not depend on the picture.
const WORKING_SPACE = 'scene_linear';

// The user picks the file here, so the window never gets to name a path.
ipcMain.handle('open-picture', async () => {
  const filters = [{ name: 'Pictures', extensions: ['exr', 'dpx', 'tif', 'tiff', 'png', 'jpg', 'jpeg', 'webp'] }];
  const { canceled, filePaths } = await dialog.showOpenDialog({ properties: ['openFile'], filters });
  if (canceled) return undefined;
  const { image } = await gradeImage(filePaths[0], { to: WORKING_SPACE, depth: 32 });
  return image;
});

ipcMain.handle('list-views', async () => (await loadConfig()).views());

ipcMain.handle('create-shader', (_event, view) =>
  createShader({
    type: 'display',
    src: WORKING_SPACE,
    view,
    linearCC: { type: 'exposureContrast', dynamic: ['exposure'] },
  }),
);

app.on('window-all-closed', () => app.quit());
app.whenReady().then(() => {
  const webPreferences = { preload: join(__dirname, 'preload.cjs'), contextIsolation: true, sandbox: true };
  return new BrowserWindow({ width: 1100, height: 760, webPreferences }).loadFile(join(__dirname, 'index.html'));
});
